import type { EntityDraft } from '../../../schemas/entity.ts';
import {
  ANALYSIS_CATEGORIES,
  PRIORITIES,
  type AnalysisCategory,
  type ManifestCompleteness,
} from '../../../schemas/manifest-api.ts';
import { getValueAt, isList, isMapping } from '../../core/values.ts';

type Recommendation = ManifestCompleteness['recommendations'][number];

interface Criterion extends Omit<Recommendation, 'points'> {
  /** The criterion is met when any of these is given. */
  evidence: (draft: EntityDraft) => unknown[];
}

const WEIGHTS: Record<AnalysisCategory, number> = {
  documentation: 25,
  metadata: 35,
  relationships: 20,
  interfaces: 20,
};

const defineCriterion = (
  category: AnalysisCategory,
  priority: Recommendation['priority'],
  field: string,
  message: string,
  evidence: Criterion['evidence'],
): Criterion => ({ category, priority, field, message, evidence });

const CRITERIA = [
  defineCriterion(
    'relationships',
    'high',
    'owner',
    'Missing owner: name the team to ask about it',
    (draft) => [draft.owner_ref],
  ),
  defineCriterion(
    'metadata',
    'high',
    'lifecycle',
    'No lifecycle set: say whether it is in production',
    (draft) => [draft.lifecycle],
  ),
  defineCriterion(
    'documentation',
    'high',
    'description',
    'No description: say in a sentence what it does',
    (draft) => [draft.description],
  ),
  defineCriterion('metadata', 'high', 'name', 'No name: give it one that people can search for', (draft) => [
    draft.name,
  ]),
  defineCriterion('metadata', 'medium', 'tags', 'No tags: add its language or business area', (draft) => [
    draft.tags,
  ]),
  defineCriterion('metadata', 'medium', 'links', 'No links: add its dashboard or repository', (draft) => [
    draft.links,
  ]),
  defineCriterion(
    'relationships',
    'medium',
    'relations',
    'No relations: list what it depends on or is part of',
    (draft) => [draft.relations?.filter(({ type }) => type !== 'ownedBy')],
  ),
  defineCriterion(
    'interfaces',
    'low',
    'interfaces',
    'Missing interfaces: describe its HTTP, gRPC or GraphQL API',
    ({ spec, relations }) => [
      ...['http', 'grpc', 'graphql'].map((protocol) => getValueAt(spec, ['interfaces', protocol])),
      spec?.definition,
      spec?.definition_url,
      relations?.filter(({ type }) => type === 'providesApi'),
    ],
  ),
  defineCriterion(
    'documentation',
    'low',
    'runbooks',
    'No runbooks: tell whoever is on call what to do',
    ({ spec }) => [spec?.runbooks],
  ),
  defineCriterion(
    'documentation',
    'low',
    'changelog',
    'No changelog: point to the file that lists its changes',
    ({ spec }) => [spec?.changelog],
  ),
  defineCriterion(
    'documentation',
    'low',
    'readme',
    'No README: point to the page that a newcomer reads first',
    ({ spec, annotations }) => [spec?.readme, spec?.techDocsRef, annotations?.['backstage.io/techdocs-ref']],
  ),
  defineCriterion('metadata', 'low', 'tier', 'No tier: say how critical it is', (draft) => [draft.tier]),
  defineCriterion('metadata', 'low', 'type', 'No type: say what sort of thing it is', ({ type, kind }) => [
    type,
    kind !== 'component',
  ]),
];

function isGiven(value: unknown): boolean {
  if (isList(value) || isMapping(value)) return Object.keys(value).length > 0;
  return Boolean(typeof value === 'string' ? value.trim() : value);
}

const countCriteria = (category: AnalysisCategory) =>
  CRITERIA.filter((each) => each.category === category).length;
const average = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

/** How fully `drafts` are described, on average. The criteria of a category share its weight equally. */
export function scoreCompleteness(drafts: EntityDraft[]): ManifestCompleteness {
  const results = CRITERIA.map(({ evidence, ...advice }) => ({
    advice,
    met: average(drafts.map((draft) => Number(evidence(draft).some(isGiven)))),
  }));
  const shares = ANALYSIS_CATEGORIES.map((name) => ({
    name,
    share: average(results.filter(({ advice }) => advice.category === name).map(({ met }) => met)),
  }));
  const recommendations = results
    .filter(({ met }) => met < 1 && drafts.length > 0)
    .map(({ advice }) => ({
      ...advice,
      points: Math.round((WEIGHTS[advice.category] / countCriteria(advice.category)) * 10) / 10,
    }))
    .sort((a, b) => PRIORITIES.indexOf(a.priority) - PRIORITIES.indexOf(b.priority) || b.points - a.points);
  return {
    score: Math.round(shares.reduce((sum, { name, share }) => sum + WEIGHTS[name] * share, 0)),
    categories: shares.map(({ name, share }) => ({
      name,
      weight: WEIGHTS[name],
      score: Math.round(share * 100),
    })),
    recommendations,
  };
}
