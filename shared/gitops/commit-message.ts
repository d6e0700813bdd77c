import { kindWord } from '../../schemas/manifests/portico.ts';
import { DEFAULT_NAMESPACE, type Kind } from '../../schemas/vocabulary.ts';
import { parseReference } from '../core/reference.ts';
import { pathPart } from './layout.ts';
import type { FileUpdate, Outgoing } from './plan-push.ts';

const LISTED_CHANGES = 50;

/** Names are escaped as in paths, so that none can add a line, close an issue or skip a build. */
function lineOf({ change, draft, isNew }: Outgoing): string {
  const { kind = '', namespace, name } = draft ?? parseReference(change.key);
  const parts = [kindWord(kind as Kind), ...(namespace === DEFAULT_NAMESPACE ? [] : [namespace]), name];
  return `${!draft ? 'delete' : isNew ? 'create' : 'update'} ${parts.map(pathPart).join('/')}`;
}

const authorOf = ({ change }: Outgoing) => change.by.replace(/[^\p{L}\p{M}\p{N}.'_-]+/gu, ' ').trim();

export function commitMessage(updates: FileUpdate[]): { subject: string; message: string } {
  const all = updates.flatMap(({ outgoing }) => outgoing);
  const [first] = all;
  const subject = `portico: ${first && all.length === 1 ? lineOf(first) : `sync ${all.length} entities`}`;
  const lines = all.slice(0, LISTED_CHANGES).map((each) => `- ${lineOf(each)} (${authorOf(each)})`);
  if (all.length > lines.length) lines.push(`- and ${all.length - lines.length} more`);
  return { subject, message: `${subject}\n\n${lines.join('\n')}` };
}
