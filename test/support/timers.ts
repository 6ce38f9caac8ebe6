import { vi } from 'vitest';

/** Carries out work while every `setTimeout` runs twenty times as fast. */
export async function hurried(work) {
  const usual = setTimeout;
  const spy = vi.spyOn(globalThis, 'setTimeout');
  spy.mockImplementation((action, delay) => usual(action, delay / 20));
  try {
    return await work();
  } finally {
    spy.mockRestore();
  }
}
