import { Type, type Static } from '@sinclair/typebox';
import { Timestamp } from '../../../schemas/common.ts';
import type { HubCall } from '../context.ts';
import { isAllowed, NOT_ACCESSIBLE } from '../credentials.ts';
import { HubError } from '../errors.ts';
import type { GitSignature } from '../state/git.ts';
import { toSignature, toTimestamp } from '../state/model.ts';

export const signatureBody = Type.Optional(
  Type.Object({ name: Type.String({ minLength: 1 }), email: Type.String(), date: Type.Optional(Timestamp) }),
);

export const parseSignature = (c: HubCall, given?: Static<typeof signatureBody>): GitSignature =>
  given
    ? { ...given, date: toTimestamp(new Date(given.date ?? Date.now())) }
    : toSignature(c.var.caller.login);

export function assertUnprotected(c: HubCall, ref: string, status: number): void {
  if (c.var.repo.protectedBranches.some((branch) => ref === `heads/${branch}`)) {
    throw new HubError(
      status,
      `Protected branch update failed for refs/${ref}. Changes must be made through a pull request.`,
    );
  }
}

export function assertWorkflowAccess(c: HubCall, paths: string[]): void {
  if (
    paths.some((path) => path.startsWith('.github/workflows/')) &&
    !isAllowed(c.var.caller, 'workflows', 'write')
  ) {
    throw new HubError(403, NOT_ACCESSIBLE);
  }
}

export function assertNotEmpty(c: HubCall): void {
  if (c.var.repo.refs.size === 0) throw new HubError(409, 'Git Repository is empty.');
}
