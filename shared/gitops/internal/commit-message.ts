import { formatKind } from '../../../schemas/manifests/portico.ts';
import { DEFAULT_NAMESPACE, type Kind } from '../../../schemas/vocabulary.ts';
import { parseReference } from '../../core/reference.ts';
import { toPathPart } from '../layout.ts';
import type { FileUpdate, OutgoingChange } from './plan-push.ts';

const LISTED_CHANGES = 50;

/** Names are escaped as in paths, so that none can add a line, close an issue or skip a build. */
function describeChange({ change, draft, isNew }: OutgoingChange): string {
  const { kind = '', namespace, name } = draft ?? parseReference(change.key);
  const parts = [formatKind(kind as Kind), ...(namespace === DEFAULT_NAMESPACE ? [] : [namespace]), name];
  return `${!draft ? 'delete' : isNew ? 'create' : 'update'} ${parts.map(toPathPart).join('/')}`;
}

const formatAuthor = ({ change }: OutgoingChange) =>
  change.by.replace(/[^\p{L}\p{M}\p{N}.'_-]+/gu, ' ').trim();

export function buildCommitMessage(updates: FileUpdate[]): { subject: string; message: string } {
  const all = updates.flatMap(({ outgoing }) => outgoing);
  const [first] = all;
  const subject = `portico: ${first && all.length === 1 ? describeChange(first) : `sync ${all.length} entities`}`;
  const lines = all
    .slice(0, LISTED_CHANGES)
    .map((each) => `- ${describeChange(each)} (${formatAuthor(each)})`);
  if (all.length > lines.length) lines.push(`- and ${all.length - lines.length} more`);
  return { subject, message: `${subject}\n\n${lines.join('\n')}` };
}
