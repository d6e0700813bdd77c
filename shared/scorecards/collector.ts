import type { Collector } from '../crawl/collector.ts';
import { holdersOf, inForce } from './definitions.ts';
import { collectFacts, fileQuestions, forgetFacts } from './repository-facts.ts';
import { collectScorecards, withdrawScorecards } from './scorecard-files.ts';

const BUILT_IN_QUESTIONS = [...fileQuestions([]).keys()];

/** Finds scorecards, and answers what their rules ask about each repository's files. */
export const collector: Collector = {
  name: 'scorecards',
  dependsOn: ({ config }) => [config.forge.trusted_repositories, BUILT_IN_QUESTIONS],

  async collect(ctx, view) {
    await collectScorecards(ctx, view);
    await collectFacts(ctx, view, inForce(await holdersOf(ctx)));
    return {};
  },

  async remove(ctx, { id }) {
    await withdrawScorecards(ctx, id);
    await forgetFacts(ctx, id);
  },
};
