import type { EntityDraft } from '../../schemas/entity.ts';
import {
  ANALYSIS_CATEGORIES,
  PRIORITIES,
  type AnalysisCategory,
  type Completeness,
} from '../../schemas/manifest-api.ts';
import { isList, isMapping, valueAt } from '../core/values.ts';

type Recommendation = Completeness['recommendations'][number];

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

const criterion = (
  category: AnalysisCategory,
  priority: Recommendation['priority'],
  field: string,
  message: string,
  evidence: Criterion['evidence'],
): Criterion => ({ category, priority, field, message, evidence });

const CRITERIA = [
  criterion('relationships', 'high', 'owner', 'Missing owner: name the team to ask about it', (draft) => [
    draft.owner_ref,
  ]),
  criterion('metadata', 'high', 'lifecycle', 'No lifecycle set: say whether it is in production', (draft) => [
    draft.lifecycle,
  ]),
  criterion(
    'documentation',
    'high',
    'description',
    'No description: say in a sentence what it does',
    (draft) => [draft.description],
  ),
  criterion('metadata', 'high', 'name', 'No name: give it one that people can search for', (draft) => [
    draft.name,
  ]),
  criterion('metadata', 'medium', 'tags', 'No tags: add its language or business area', (draft) => [
    draft.tags,
  ]),
  criterion('metadata', 'medium', 'links', 'No links: add its dashboard or repository', (draft) => [
    draft.links,
  ]),
  criterion(
    'relationships',
    'medium',
    'relations',
    'No relations: list what it depends on or is part of',
    (draft) => [draft.relations?.filter(({ type }) => type !== 'ownedBy')],
  ),
  criterion(
    'interfaces',
    'low',
    'interfaces',
    'Missing interfaces: describe its HTTP, gRPC or GraphQL API',
    ({ spec, relations }) => [
      ...['http', 'grpc', 'graphql'].map((protocol) => valueAt(spec, ['interfaces', protocol])),
      spec?.definition,
      spec?.definition_url,
      relations?.filter(({ type }) => type === 'providesApi'),
    ],
  ),
  criterion(
    'documentation',
    'low',
    'runbooks',
    'No runbooks: tell whoever is on call what to do',
    ({ spec }) => [spec?.runbooks],
  ),
  criterion(
    'documentation',
    'low',
    'changelog',
    'No changelog: point to the file that lists its changes',
    ({ spec }) => [spec?.changelog],
  ),
  criterion(
    'documentation',
    'low',
    'readme',
    'No README: point to the page that a newcomer reads first',
    ({ spec, annotations }) => [spec?.readme, spec?.techDocsRef, annotations?.['backstage.io/techdocs-ref']],
  ),
  criterion('metadata', 'low', 'tier', 'No tier: say how critical it is', (draft) => [draft.tier]),
  criterion('metadata', 'low', 'type', 'No type: say what sort of thing it is', ({ type, kind }) => [
    type,
    kind !== 'component',
  ]),
];

function isGiven(value: unknown): boolean {
  if (isList(value) || isMapping(value)) return Object.keys(value).length > 0;
  return Boolean(typeof value === 'string' ? value.trim() : value);
}

const criteriaIn = (category: AnalysisCategory) =>
  CRITERIA.filter((each) => each.category === category).length;
const mean = (values: number[]) => values.reduce((sum, value) => sum + value, 0) / (values.length || 1);

/** How fully `drafts` are described, on average. The criteria of a category share its weight equally. */
export function completenessOf(drafts: EntityDraft[]): Completeness {
  const results = CRITERIA.map(({ evidence, ...advice }) => ({
    advice,
    met: mean(drafts.map((draft) => Number(evidence(draft).some(isGiven)))),
  }));
  const shares = ANALYSIS_CATEGORIES.map((name) => ({
    name,
    share: mean(results.filter(({ advice }) => advice.category === name).map(({ met }) => met)),
  }));
  const recommendations = results
    .filter(({ met }) => met < 1 && drafts.length > 0)
    .map(({ advice }) => ({
      ...advice,
      points: Math.round((WEIGHTS[advice.category] / criteriaIn(advice.category)) * 10) / 10,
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
