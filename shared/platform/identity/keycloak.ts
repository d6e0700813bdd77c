import type { ServerMetadata } from 'openid-client';

export const isKeycloak = ({ authorization_endpoint }: ServerMetadata): boolean =>
  authorization_endpoint?.endsWith('/protocol/openid-connect/auth') ?? false;

/** Keycloak gives paths. Only a top-level group also gets its name, since a subgroup anywhere may share one. */
export const addTopLevelNames = (paths: string[]): string[] =>
  [...new Set(paths.flatMap((path) => (/^\/[^/]+$/.test(path) ? [path, path.slice(1)] : [path])))].sort();
