import { sha256 } from '../../shared/platform/digest.ts';
import type { DemoDirectory } from '../directory.ts';

export interface DirectoryUser {
  id: string;
  email: string;
  name: string;
  groups: string[];
  title?: string;
  /** The email address unless given. */
  login?: string;
  /** `ACTIVE` unless given. */
  status?: string;
}

export interface DirectoryGroup {
  name: string;
  description?: string;
  /** `APP_GROUP` if it has a source, and else `OKTA_GROUP`, unless given. */
  type?: 'OKTA_GROUP' | 'APP_GROUP' | 'BUILT_IN';
  /** The id of the app that it was imported from. */
  source?: string;
  /** By id, for a group whose name another has too. Unless given, the people who list its name. */
  members?: string[];
  /** As groups from Active Directory have. */
  groupType?: 'Security' | 'Distribution';
}

export interface OktaFault {
  /** Matched against the path with its query. */
  path: RegExp;
  /** 500 unless given. A 200 answers with a web page, as a wrong domain does. */
  status?: number;
  /** Lets so many matching requests through first. */
  skip?: number;
  /** Once unless given. */
  times?: number;
}

/** What the stand-in serves. Tests change it in place. */
export interface OktaState {
  people: DirectoryUser[];
  groups: DirectoryGroup[];
  faults: OktaFault[];
  /** The paths asked for, with their queries, oldest first. Only the newest are kept. */
  requests: string[];
  /** Okta may give fewer than were asked for. */
  largestPage: number;
}

export const createOktaState = (directory: DemoDirectory): OktaState => ({
  ...directory,
  faults: [],
  requests: [],
  largestPage: 1000,
});

export const getGroupId = ({ name, source = '' }: DirectoryGroup): string =>
  `00g${sha256(`${source} ${name}`).slice(0, 17)}`;

export const isMember = (user: DirectoryUser, { name, members }: DirectoryGroup): boolean =>
  members?.includes(user.id) ?? user.groups.includes(name);

export function toUserJson({ id, email, login = email, name, title, status = 'ACTIVE' }: DirectoryUser) {
  const [firstName, ...rest] = name.split(' ');
  return { id, status, profile: { firstName, lastName: rest.join(' '), email, login, title } };
}

export function toGroupJson(group: DirectoryGroup) {
  const { name, description, groupType, source, type = source ? 'APP_GROUP' : 'OKTA_GROUP' } = group;
  return {
    id: getGroupId(group),
    type,
    objectClass: [groupType ? 'okta:windows_security_principal' : 'okta:user_group'],
    profile: { name, description, groupType },
    source: source && { id: source },
  };
}
