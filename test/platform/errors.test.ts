import { expect, it } from 'vitest';
import { UpstreamError } from '../../shared/platform/errors.ts';
import { toErrorResponse } from '../../shared/platform/http/api.ts';
import { createLogger } from '../../shared/platform/log.ts';

it('keeps a cause out of the log and the answer', async () => {
  const cause = new Error('Bearer hunter2');
  const error = new UpstreamError('transient', 'No answer', { cause });
  const lines: string[] = [];
  createLogger({ destination: { write: (line) => lines.push(line) } }).error({ err: error, error }, 'Failed');
  lines.push(await toErrorResponse(error, 'id').text());
  expect(error.cause).toBe(cause);
  expect(lines).toEqual([expect.stringContaining('No answer'), expect.stringContaining('No answer')]);
  expect(lines.join()).not.toContain('hunter2');
});
