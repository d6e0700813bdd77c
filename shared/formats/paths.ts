import { posix } from 'node:path';
import { parseFileUrl } from '../core/repository.ts';

const VENDORED =
  /(^|\/)(node_modules|bower_components|vendor|third[_-]party|site-packages|\.git|\.terraform|\.venv|\.yarn|__fixtures__|testdata)\//i;

/** Names that no other tool uses. */
const RESERVED_NAME =
  /(^|[/._-])catalog-info\.ya?ml$|(^|\/)app\.manifest\.ya?ml$|(^|\/)\.shoehorn\/(manifest|catalog)\.ya?ml$|[^/]\.portico\.ya?ml$/i;
const OWN_FOLDER = /(^|\/)\.(shoehorn|backstage|portico|gantry)\/.+\.ya?ml$/i;
const USUAL_PLACE = /(^|\/)\.(portico|gantry)\/.+\.json$|(^|\/)(entity|catalog|\.?portico)\.ya?ml$/i;

const OTHER_TOOLS_FOLDER =
  /(^|\/)(\.github\/(workflows|actions|ISSUE_TEMPLATE|DISCUSSION_TEMPLATE)|\.(circleci|buildkite|gitlab|devcontainer|vscode|idea)|(charts?|helm)\/(.+\/)?templates|crds?|locales?|i18n|cassettes|__snapshots__)\//i;
const OTHER_TOOLS_FILE =
  /^(\..*|.*[.-]lock|(docker-)?compose([.-].*)?|values([.-].*)?|chart|kustomization|skaffold|mkdocs|pubspec|pnpm-workspace|action|codecov|dependabot|cloudbuild|azure-pipelines|app-config(\..*)?|(.*[.-])?(openapi|swagger|asyncapi))\.ya?ml$/i;

/** Whether a repository path is a place where one of the formats keeps its manifests. */
export const isManifestPath = (path: string): boolean =>
  [RESERVED_NAME, OWN_FOLDER, USUAL_PLACE].some((place) => place.test(path)) && !VENDORED.test(path);

/** Whether a path is some other YAML file, of which only the content can tell. */
export const mayBeManifestPath = (path: string): boolean =>
  /\.ya?ml$/i.test(path) &&
  !isManifestPath(path) &&
  !VENDORED.test(path) &&
  !OTHER_TOOLS_FOLDER.test(path) &&
  !OTHER_TOOLS_FILE.test(posix.basename(path));

/** Whether a file here is meant as a manifest, unless it is clearly another tool's. */
export const hasManifestName = (path: string): boolean =>
  RESERVED_NAME.test(path) || (OWN_FOLDER.test(path) && !path.includes('/molds/'));

export const hasScheme = (target: string): boolean => /^[a-z][a-z0-9+.-]*:/i.test(target);

/** The path from the repository's root that a manifest means by `target`, unless it lies outside. */
export function resolveInRepository(
  target: string,
  from: { path?: string; repositoryUrl?: string },
): string | undefined {
  const path = (hasScheme(target) ? parseFileUrl(target, from.repositoryUrl) : target)?.replaceAll('\\', '/');
  if (!path || path.startsWith('//') || path.includes('\0')) return undefined;
  const folder = path.startsWith('/') ? '.' : posix.dirname(from.path ?? '.');
  const resolved = posix.join('.', folder, path);
  return /^\.\.(\/|$)/.test(resolved) ? undefined : resolved;
}
