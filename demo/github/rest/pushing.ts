import { Type, type Static } from '@sinclair/typebox';
import { Timestamp } from '../../../schemas/common.ts';
import type { Call } from '../context.ts';
import { isAllowed, NOT_ACCESSIBLE } from '../credentials.ts';
import { GitHubError } from '../errors.ts';
import type { Signature } from '../state/git.ts';
import { signatureOf, timestamp } from '../state/model.ts';

export const signatureBody = Type.Optional(
  Type.Object({ name: Type.String({ minLength: 1 }), email: Type.String(), date: Type.Optional(Timestamp) }),
);

export const signatureFrom = (c: Call, given?: Static<typeof signatureBody>): Signature =>
  given ? { ...given, date: timestamp(new Date(given.date ?? Date.now())) } : signatureOf(c.var.caller.login);

export function refuseIfProtected(c: Call, ref: string, status: number): void {
  if (c.var.repo.protectedBranches.some((branch) => ref === `heads/${branch}`)) {
    throw new GitHubError(
      status,
      `Protected branch update failed for refs/${ref}. Changes must be made through a pull request.`,
    );
  }
}

export function refuseUnpermittedWorkflows(c: Call, paths: string[]): void {
  if (
    paths.some((path) => path.startsWith('.github/workflows/')) &&
    !isAllowed(c.var.caller, 'workflows', 'write')
  ) {
    throw new GitHubError(403, NOT_ACCESSIBLE);
  }
}

export function refuseIfEmpty(c: Call): void {
  if (c.var.repo.refs.size === 0) throw new GitHubError(409, 'Git Repository is empty.');
}
