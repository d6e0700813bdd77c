// `${{ secrets.NAME }}` is GitHub's syntax as well as ours, and a committed secret cannot be taken back.

import { posix } from 'node:path';
import type { Step } from './mold.ts';

/** Where GitHub Actions and its likes keep files, and prose, in which it is an example. */
const NOT_OURS =
  /(^|\/)(\.github|\.gitea|\.forgejo|workflows|workflow-templates)\/|(^|\/)action\.ya?ml$|\.(md|mdx|markdown|rst|adoc)$/i;

const OPEN_FIRST_FOLDER = /^(\.?\/)*[^/]*\{\{/;
const WORKFLOW_KEY = /\b(jobs|runs-on|uses)["']?:/;

/** Whether the `content` of a `github.file.create` step gets Portico's secrets, when it goes to `path`. */
export function fillsSecrets({ inputs }: Step, path: string): boolean {
  // Or a requester could have a workflow filled in by sending it to another folder.
  const isStrayWorkflow =
    OPEN_FIRST_FOLDER.test(String(inputs.path)) && WORKFLOW_KEY.test(String(inputs.content));
  return !NOT_OURS.test(posix.normalize(path)) && !isStrayWorkflow;
}

export const commitsFiles = ({ uses }: Step): boolean =>
  uses === 'github.file.create' || uses === 'github.template.apply';
