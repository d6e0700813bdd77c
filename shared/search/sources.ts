import { entitySearchSource } from '../catalog/search-source.ts';
import { docSearchSource } from '../docs/search-source.ts';
import { moldSearchSource } from '../forge/search-source.ts';
import { personSearchSource } from '../people/search-source.ts';
import type { SearchSource } from './source.ts';

export const searchSources: readonly SearchSource[] = [
  entitySearchSource,
  docSearchSource,
  moldSearchSource,
  personSearchSource,
];
