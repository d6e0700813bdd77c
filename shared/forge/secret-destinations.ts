// `${{ secrets.NAME }}` is GitHub's syntax as well as ours, and a committed secret cannot be taken back.

import { posix } from 'node:path';
import type { MoldStep } from './mold.ts';

/** CI workflows and documentation, where that syntax is meant for the CI system or is an example. */
const NO_SECRETS_PATH =
  /(^|\/)(\.github|\.gitea|\.forgejo|workflows|workflow-templates)\/|(^|\/)action\.ya?ml$|\.(md|mdx|markdown|rst|adoc)$/i;

const TEMPLATED_FIRST_FOLDER = /^(\.?\/)*[^/]*\{\{/;
const WORKFLOW_KEY = /\b(jobs|runs-on|uses)["']?:/;

/** Whether the `content` of a `github.file.create` step gets Portico's secrets, when it goes to `path`. */
export function canFillSecrets({ inputs }: MoldStep, path: string): boolean {
  // Otherwise a requester could get secrets written into a workflow by choosing another folder for it.
  const isStrayWorkflow =
    TEMPLATED_FIRST_FOLDER.test(String(inputs.path)) && WORKFLOW_KEY.test(String(inputs.content));
  return !NO_SECRETS_PATH.test(posix.normalize(path)) && !isStrayWorkflow;
}

export const isCommitStep = ({ uses }: MoldStep): boolean =>
  uses === 'github.file.create' || uses === 'github.template.apply';
