import type { HubCall } from '../context.ts';
import { HubError } from '../errors.ts';

/** A new repository reaches GitHub's servers in stages: first itself, then its refs, then its objects. */
export function assertSettled(c: HubCall): void {
  const progress = c.var.traffic.settling.get(c.var.repo.id)?.() ?? 1;
  if (progress < 1 / 3) throw new HubError(404, 'Not Found');
  if (progress < 2 / 3 && c.req.path.includes('/git/')) throw new HubError(409, 'Git Repository is empty.');
  if (progress < 1 && c.req.path.endsWith('/git/commits')) throw new HubError(422, 'Tree SHA does not exist');
}
