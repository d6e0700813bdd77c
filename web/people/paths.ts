/** The team's API path. With a leading slash, it is also the path of its page. */
export const toTeamPath = (ref: string) => `teams/${encodeURIComponent(ref)}` as const;

/** The API paths that show GitHub usernames. */
export const PEOPLE_PATHS = ['admin/directory', 'users', 'lookup', 'profile', 'teams'];
