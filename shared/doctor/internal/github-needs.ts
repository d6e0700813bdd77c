interface PermissionNeed {
  permission: string;
  level: 'read' | 'write';
  /** What does not work without it. */
  purpose: string;
}

/** Without these there is no catalog. */
export const ESSENTIAL_PERMISSIONS: PermissionNeed[] = [
  { permission: 'metadata', level: 'read', purpose: 'listing repositories' },
  { permission: 'contents', level: 'read', purpose: 'reading manifests and docs' },
];

export const FEATURE_PERMISSIONS: PermissionNeed[] = [
  { permission: 'contents', level: 'write', purpose: 'molds and GitOps' },
  { permission: 'pull_requests', level: 'write', purpose: 'opening pull requests' },
  { permission: 'administration', level: 'write', purpose: 'creating repositories' },
  { permission: 'workflows', level: 'write', purpose: 'molds that write .github/workflows' },
  { permission: 'repository_custom_properties', level: 'write', purpose: 'molds that set custom properties' },
  { permission: 'checks', level: 'write', purpose: 'checking manifests in pull requests' },
  { permission: 'members', level: 'read', purpose: 'teams and GitHub usernames' },
];

export const WEBHOOK_EVENTS = ['push', 'repository', 'pull_request'];

export const listMissingPermissions = (
  needs: PermissionNeed[],
  granted: Record<string, string | undefined>,
): string[] =>
  needs
    .filter(({ permission, level }) => ![level, 'write', 'admin'].includes(granted[permission] ?? ''))
    .map(({ permission, level, purpose }) => `${permission}: ${level} (for ${purpose})`);
