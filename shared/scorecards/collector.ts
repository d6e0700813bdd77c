import type { Collector } from '../crawl/collector.ts';
import { listActive, loadHolders } from './internal/definitions.ts';
import { collectFacts, collectFileChecks, deleteFacts } from './internal/repository-facts.ts';
import { collectScorecards, removeScorecards } from './internal/scorecard-files.ts';

const BUILT_IN_CHECKS = [...collectFileChecks([]).keys()];

/** Finds scorecards, and runs their rules' file checks on each repository. */
export const collector: Collector = {
  name: 'scorecards',
  dependsOn: ({ config }) => [config.forge.trusted_repositories, BUILT_IN_CHECKS],

  async collect(ctx, view) {
    await collectScorecards(ctx, view);
    await collectFacts(ctx, view, listActive(await loadHolders(ctx)));
    return {};
  },

  async remove(ctx, { id }) {
    await removeScorecards(ctx, id);
    await deleteFacts(ctx, id);
  },
};
