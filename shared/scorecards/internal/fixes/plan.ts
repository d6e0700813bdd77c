import type { FixableField, RuleFix } from '../../../../schemas/scorecard.ts';
import type { FixOffer } from '../../../../schemas/scorecard-api.ts';
import { rowToDraft } from '../../../catalog/lookup.ts';
import type { EntityRow } from '../../../catalog/rows.ts';
import { requireFilePath } from '../../../forge/safe-paths.ts';
import { writeManifests } from '../../../formats/write.ts';
import { parseRepositoryId, type ScoringInputs } from '../inputs.ts';
import { fillPlaceholders } from './placeholders.ts';

interface FixLocation {
  repository: { id: number; name: string };
  path: string;
}

/** A file to add, or a field to set in a manifest. Always in the repository that describes the entity. */
export type FixPlan = FixLocation & ({ content: string } | { field: FixableField; value?: string });

/** Why no pull request can be offered. */
export interface FixObstacle {
  obstacle: string;
}

const NO_REPOSITORY: FixObstacle = { obstacle: 'no crawled repository describes it' };

/** The repository that describes an entity, and the manifest there unless the entity is inferred. */
function findSource({ repositories }: ScoringInputs, { sources }: EntityRow) {
  const source = sources.find((each) => parseRepositoryId(each) !== undefined);
  const repository = source && repositories.get(String(parseRepositoryId(source)));
  return repository && { repository, manifest: source.path };
}

export function planFix(
  inputs: ScoringInputs,
  row: EntityRow,
  { field, value, file = '', content = '' }: RuleFix,
): FixPlan | FixObstacle {
  const home = findSource(inputs, row);
  if (!home) return NO_REPOSITORY;
  const { repository, manifest } = home;
  if (field) {
    return manifest
      ? { repository, path: manifest, field, value }
      : { obstacle: 'it has no manifest, so adopt it first' };
  }
  // Any manifest can name any repository as its `scm`, which must not steer a write there.
  if (inputs.findRepository(row) !== repository)
    return { obstacle: 'its code is in another repository than its manifest' };
  const filled = fillPlaceholders(content, row.entity, repository.name);
  if (filled === undefined)
    return { obstacle: 'the file would name its owner, and it has none that GitHub could know' };
  return { repository, path: requireFilePath('fix.file', file), content: filled };
}

export function planAdoption(inputs: ScoringInputs, row: EntityRow): FixPlan | FixObstacle {
  const home = findSource(inputs, row);
  if (!home) return NO_REPOSITORY;
  if (home.manifest) return { obstacle: `it already has a manifest, ${home.manifest}` };
  // The crawler knows the repository, also after a rename.
  const draft = { ...rowToDraft(row), scm: undefined, origin: undefined };
  return {
    repository: home.repository,
    path: `${draft.kind}.portico.yaml`,
    content: writeManifests([draft], 'portico'),
  };
}

export function toOffer(plan: FixPlan | FixObstacle): FixOffer | null {
  if ('obstacle' in plan) return null;
  const asks_for = 'field' in plan && plan.value === undefined ? plan.field : null;
  return { repository: plan.repository.name, path: plan.path, asks_for };
}
