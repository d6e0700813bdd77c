import type { EntitySelector, ScorecardFile, ScorecardRule } from '../../../schemas/scorecard.ts';

/** Systems, APIs and resources are described in a repository without being its code. */
const CODE: EntitySelector = { kinds: ['service', 'library', 'website', 'component'] };

const README = `# {{ entity.title }}

{{ entity.description }}

## Getting started

Describe how to build, test and run it.
`;

const RUNBOOK = `# Runbook: {{ entity.title }}

## Is it healthy?

Link to its dashboards, and say what normal looks like.

## When it is not

For each alert: what it means, what to check first, and how to recover.

## Rolling back

Describe how to return to the last good version.
`;

const rules: ScorecardRule[] = [
  {
    id: 'owner',
    title: 'Has an owner',
    level: 'Bronze',
    check: { field: 'owner' },
    remedy: 'Name the team that looks after it as its owner.',
    fix: { field: 'owner' },
  },
  {
    id: 'description',
    title: 'Has a description',
    level: 'Bronze',
    check: { field: 'description' },
    remedy: 'Say in a sentence what it does and for whom.',
    fix: { field: 'description' },
  },
  {
    id: 'readme',
    title: 'Has a README',
    level: 'Bronze',
    appliesTo: CODE,
    check: { files: ['{,.github/,docs/}README{,.*}'] },
    remedy: 'Add a README.md that says how to build, test and run it.',
    fix: { file: 'README.md', content: README },
  },
  {
    id: 'owner-exists',
    title: 'Its owner exists',
    level: 'Silver',
    check: { relation: 'ownedBy' },
    remedy: 'Name an owner that is in the catalog, or add the team to the catalog.',
  },
  {
    id: 'codeowners',
    title: 'Has a CODEOWNERS file',
    level: 'Silver',
    appliesTo: CODE,
    check: { files: ['{,.github/,docs/}CODEOWNERS'] },
    remedy: 'Add .github/CODEOWNERS, so that its owner is asked to review each change.',
    fix: { file: '.github/CODEOWNERS', content: '* {{ entity.codeowner }}\n' },
  },
  {
    id: 'runbook',
    title: 'Has a runbook',
    level: 'Silver',
    appliesTo: { kinds: ['service', 'website'], tiers: ['platinum', 'critical', 'gold', 'high'] },
    check: {
      any: [
        { field: 'spec.runbooks' },
        { field: 'links.title', includes: 'Runbook' },
        { files: ['{,docs/}runbook*.md', '{,docs/}runbooks/**'] },
      ],
    },
    remedy: 'Tell whoever is on call what to do: add docs/runbook.md, or a link titled Runbook.',
    fix: { file: 'docs/runbook.md', content: RUNBOOK },
  },
  {
    id: 'no-deprecated-dependency',
    title: 'Depends on nothing deprecated',
    level: 'Gold',
    check: { relation: 'dependencies', where: { lifecycles: ['deprecated', 'end_of_life'] }, max: 0 },
    remedy: 'Move to its replacement, then take the dependency out of the manifest.',
  },
  {
    id: 'license-not-expiring',
    title: 'No license expires within 30 days',
    level: 'Gold',
    check: { field: 'spec.licenses.expires', minDaysLeft: 30, optional: true },
    remedy: 'Renew the license and update its date, or remove it if it is no longer used.',
  },
];

/** In force until a scorecard of the same name replaces it. */
export const BUILT_IN: ScorecardFile = {
  apiVersion: 'portico/v1',
  kind: 'Scorecard',
  metadata: {
    name: 'default',
    title: 'Essentials',
    description: 'Owned, described and safe to depend on.',
  },
  spec: { levels: ['Bronze', 'Silver', 'Gold'], rules },
};
