INCLUDE memory.ld
REGION_ALIAS("CODE", BOOT);
INCLUDE sections.ld

header = ORIGIN(HEADER);
app_slot = ORIGIN(APP);
app_slot_end = ORIGIN(APP) + LENGTH(APP);
