import { DEFAULT_NAMESPACE } from '../../../schemas/vocabulary.ts';
import type { OfferedClaim } from '../../catalog/claim.ts';
import type { Repository } from '../../core/repository.ts';
import type { Context } from '../../platform/context.ts';
import { requireGitHubSettings } from '../../platform/github/settings.ts';
import { isHttpUrl } from '../../platform/validation.ts';
import { getOrganizationKey } from '../records.ts';
import type { CodeOwners } from './codeowners.ts';
import { toInferredSource, toScm } from './sources.ts';

/** Further organizations get a namespace each, since two may well have a repository of the same name. */
export function inferNamespace(ctx: Context, repository: Repository): string {
  const organization = getOrganizationKey(repository);
  return organization === requireGitHubSettings(ctx).organizations[0]?.toLowerCase()
    ? DEFAULT_NAMESPACE
    : organization;
}

/** The entity for a repository that has no manifest, from its GitHub details and CODEOWNERS. */
export function inferClaim(ctx: Context, repository: Repository, codeOwners: CodeOwners): OfferedClaim {
  const { name, description, language, topics, homepage, archived, full_name } = repository;
  const owner = codeOwners.findMainOwner();
  const tags = [...new Set(language ? [...topics, language.toLowerCase().replaceAll(' ', '-')] : topics)];
  return {
    draft: {
      kind: 'service',
      namespace: inferNamespace(ctx, repository),
      name,
      description: description ?? undefined,
      owner_ref: owner,
      lifecycle: archived ? 'end_of_life' : undefined,
      tags: tags.length > 0 ? tags : undefined,
      links: homepage && isHttpUrl(homepage) ? [{ title: 'Website', url: homepage }] : undefined,
      scm: toScm(repository),
      spec: language ? { language } : undefined,
    },
    source: {
      ...toInferredSource(repository),
      field_labels: owner ? { owner_ref: `${full_name} (CODEOWNERS)` } : undefined,
    },
  };
}
