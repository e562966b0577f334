INCLUDE memory.ld
REGION_ALIAS("CODE", APP);
INCLUDE sections.ld
