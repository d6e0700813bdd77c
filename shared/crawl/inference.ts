import { DEFAULT_NAMESPACE } from '../../schemas/vocabulary.ts';
import type { OfferedClaim } from '../catalog/claim.ts';
import type { Repository } from '../core/repository.ts';
import type { Context } from '../platform/context.ts';
import { githubSettings } from '../platform/github/settings.ts';
import { isHttpUrl } from '../platform/validation.ts';
import type { CodeOwners } from './codeowners.ts';
import { organizationOf } from './records.ts';
import { inferredSource, scmOf } from './sources.ts';

/** Further organizations get a namespace each, since two may well have a repository of the same name. */
export function inferredNamespace(ctx: Context, repository: Repository): string {
  const organization = organizationOf(repository);
  return organization === githubSettings(ctx).organizations[0]?.toLowerCase()
    ? DEFAULT_NAMESPACE
    : organization;
}

/** What can be said of a repository that has no manifest. */
export function inferredClaim(ctx: Context, repository: Repository, codeOwners: CodeOwners): OfferedClaim {
  const { name, description, language, topics, homepage, archived, full_name } = repository;
  const owner = codeOwners.mainOwner();
  const tags = [...new Set(language ? [...topics, language.toLowerCase().replaceAll(' ', '-')] : topics)];
  return {
    draft: {
      kind: 'service',
      namespace: inferredNamespace(ctx, repository),
      name,
      description: description ?? undefined,
      owner_ref: owner,
      lifecycle: archived ? 'end_of_life' : undefined,
      tags: tags.length > 0 ? tags : undefined,
      links: homepage && isHttpUrl(homepage) ? [{ title: 'Website', url: homepage }] : undefined,
      scm: scmOf(repository),
      spec: language ? { language } : undefined,
    },
    source: {
      ...inferredSource(repository),
      field_labels: owner ? { owner_ref: `${full_name} (CODEOWNERS)` } : undefined,
    },
  };
}
