import { SECOND } from './limits/units.ts';

export class DeadlineError extends Error {}

/** The work is told to stop when its time is up. It may ignore that, so it is not waited for. */
export async function withDeadline<T>(ms: number, work: (signal: AbortSignal) => Promise<T> | T): Promise<T> {
  const controller = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const timeUp = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      reject(new DeadlineError(`It did not finish within ${ms / SECOND}s`));
      controller.abort();
    }, ms);
  });
  try {
    return await Promise.race([work(controller.signal), timeUp]);
  } finally {
    clearTimeout(timer);
  }
}
