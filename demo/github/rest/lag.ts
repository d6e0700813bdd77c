import type { HubCall } from '../context.ts';
import { HubError } from '../errors.ts';

/** A new repository reaches GitHub's servers in stages: first itself, then its refs, then its objects. */
export function assertSettled(c: HubCall): void {
  const progress = c.var.traffic.settling.get(c.var.repo.id)?.() ?? 1;
  if (progress < 1 / 3) throw new HubError(404, 'Not Found');
  if (progress < 2 / 3 && c.req.path.includes('/git/')) throw new HubError(409, 'Git Repository is empty.');
  if (progress < 1 && c.req.path.endsWith('/git/commits')) throw new HubError(422, 'Tree SHA does not exist');
}

export function noteRefMove(
  { var: { traffic, repo } }: HubCall,
  ref: string,
  from: string,
  to: string,
): void {
  const { refLag, refMoves } = traffic;
  if (refLag) refMoves.set(`${repo.id}:${ref}`, { from, to, until: refLag.now() + refLag.ms });
}

/** The commit that a read of the ref shows. */
export function findShownCommit({ var: { traffic, repo } }: HubCall, ref: string): string | undefined {
  const [sha, move] = [repo.refs.get(ref), traffic.refMoves.get(`${repo.id}:${ref}`)];
  return move && move.to === sha && (traffic.refLag?.now() ?? Infinity) < move.until ? move.from : sha;
}
