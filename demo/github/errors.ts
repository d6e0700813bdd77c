const DOCUMENTATION_URL = 'https://docs.github.com/rest';

/** A refusal, in GitHub's words. */
export class GitHubError extends Error {
  constructor(
    readonly status: number,
    message: string,
    readonly errors?: object[],
  ) {
    super(message);
  }
}

export function found<T>(value: T | undefined | null, message = 'Not Found', status = 404): T {
  if (value == null) throw new GitHubError(status, message);
  return value;
}

export const validationFailed = (resource: string, detail: object): GitHubError =>
  new GitHubError(422, 'Validation Failed', [{ resource, code: 'custom', ...detail }]);

export function errorResponse(error: GitHubError, headers: Record<string, string> = {}): Response {
  const { message, errors, status } = error;
  return Response.json(
    { message, errors, documentation_url: DOCUMENTATION_URL, status: String(status) },
    { status, headers },
  );
}
