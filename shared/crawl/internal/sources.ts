import type { EntityScm } from '../../../schemas/entity.ts';
import type { ClaimSource } from '../../catalog/claim.ts';
import { formatFileUrl, type Repository } from '../../core/repository.ts';
import { getOrganizationKey, toOrganizationScope } from '../records.ts';

export const toScm = ({ owner, name, html_url }: Repository): EntityScm => ({
  owner,
  repo: name,
  url: html_url,
});

export const toInferredSource = (repository: Repository): ClaimSource => ({
  type: 'inferred',
  provider: 'github',
  label: repository.full_name,
  repo: repository.full_name,
  url: repository.html_url,
  parent_scope: toOrganizationScope(getOrganizationKey(repository)),
});

export const toFileSource = (repository: Repository, path: string, line: number): ClaimSource => ({
  ...toInferredSource(repository),
  type: 'file',
  label: `${repository.full_name}/${path}`,
  path,
  line,
  url: formatFileUrl(repository, path),
});
