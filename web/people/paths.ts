/** Both the team's page, after a slash, and its place in the API. */
export const teamPath = (ref: string) => `teams/${encodeURIComponent(ref)}` as const;

/** The API paths that show GitHub usernames. */
export const PEOPLE_PATHS = ['admin/directory', 'users', 'lookup', 'profile', 'teams'];
