import type { Scm } from '../../schemas/entity.ts';
import type { ClaimSource } from '../catalog/claim.ts';
import { formatFileUrl, type Repository } from '../core/repository.ts';
import { organizationOf, organizationScope } from './records.ts';

export const scmOf = ({ owner, name, html_url }: Repository): Scm => ({ owner, repo: name, url: html_url });

export const inferredSource = (repository: Repository): ClaimSource => ({
  type: 'inferred',
  provider: 'github',
  label: repository.full_name,
  repo: repository.full_name,
  url: repository.html_url,
  parent_scope: organizationScope(organizationOf(repository)),
});

export const fileSource = (repository: Repository, path: string, line: number): ClaimSource => ({
  ...inferredSource(repository),
  type: 'file',
  label: `${repository.full_name}/${path}`,
  path,
  line,
  url: formatFileUrl(repository, path),
});
