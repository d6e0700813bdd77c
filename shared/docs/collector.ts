import type { Collector } from '../crawl/collector.ts';
import { collectDocs, removeDocs } from './internal/crawl/collect.ts';

export const collector: Collector = {
  name: 'docs',
  dependsOn: ({ config }) => config.docs,
  collect: collectDocs,
  remove: removeDocs,
};
