export const demoForgeSettings = {
  trusted_repositories: ['acme/platform-molds', 'acme/platform-scorecards'],
};
