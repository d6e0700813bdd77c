import type { RunParticipant, RunStatus, SecretFile } from '../../schemas/forge-api.ts';
import type { ApprovalStep } from '../../schemas/mold.ts';

export const hasEnded = ({ status }: { status: RunStatus }): boolean =>
  !['pending_approval', 'queued', 'running'].includes(status);

export const describeRequester = ({ name, email, email_trusted }: RunParticipant): string =>
  email_trusted === false ? `${name} (unverified address ${email})` : name;

export const describeApprovers = ({ approvers }: ApprovalStep): string =>
  approvers.join(', ') || 'any platform engineer';

/** `@org/team` is how GitHub writes a team, so its first part is no namespace. */
export const readApprover = (approver: string): string => approver.replace(/^@([^/]+\/)?/, '');

export function describeSecretFiles(files: SecretFile[]): string {
  const places = files.map(({ secret, repository, path }) => `${secret} to ${path} in ${repository}`);
  return `The mold commits ${files.length === 1 ? 'a secret' : 'secrets'}: ${places.join('; ')}`;
}
