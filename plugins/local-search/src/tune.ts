export const T = ((globalThis as unknown as { TUNE?: Record<string, number> }).TUNE ??= {});
