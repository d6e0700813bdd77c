import { CircleCheck, X } from 'lucide-react';
import { usePage } from '../app/queries.ts';
import { Button, ButtonLink } from '../ui/button.tsx';
import { Select } from '../ui/form.tsx';
import { humanize } from '../ui/format.ts';
import { Page, Toolbar } from '../ui/page.tsx';
import { PagedList } from '../ui/paged.tsx';
import { MineSwitch } from '../ui/segmented.tsx';
import { Empty } from '../ui/states.tsx';
import { useFilters } from '../ui/use-filters.ts';
import { ProblemRow } from './problem-row.tsx';

const SEVERITIES = [
  { value: 'error', label: 'Errors' },
  { value: 'warning', label: 'Warnings' },
];

export function ProblemsPage() {
  const filters = useFilters();
  const [severity, repo, owner] = [filters.get('severity'), filters.get('repo'), filters.get('owner')];
  // A link to one repository's or owner's problems is meant to show them to anybody.
  const mine = filters.get('mine') ? filters.get('mine') === 'true' : !repo && !owner;
  const problems = usePage('catalog/problems', {
    mine: mine || null,
    severity,
    repo,
    owner,
    offset: filters.offset,
    limit: 50,
  });

  const empty =
    mine || severity || repo || owner ? (
      <Empty
        icon={CircleCheck}
        title={mine ? 'Nothing for you to fix' : 'No problem matches'}
        action={<ButtonLink to="/problems?mine=false">Show all problems</ButtonLink>}
      >
        Other problems may be hidden by the filters above.
      </Empty>
    ) : (
      <Empty
        icon={CircleCheck}
        title="No problems"
        action={<ButtonLink to="/catalog">Browse the catalog</ButtonLink>}
      >
        Nothing is wrong with any file that Portico has read.
      </Empty>
    );
  return (
    <Page
      title="Problems"
      count={problems.data?.pagination.total}
      description="What is wrong with the files behind the catalog. A problem clears by itself once its file is fixed."
    >
      <Toolbar>
        <MineSwitch of="problems" isMine={mine} onChange={(isMine) => filters.set({ mine: isMine })} />
        <Select
          aria-label="Severity"
          placeholder="Any severity"
          options={SEVERITIES}
          value={severity}
          onChange={(next) => filters.set({ severity: next })}
        />
        {Object.entries({ repo, owner }).map(
          ([name, value]) =>
            value && (
              <Button
                key={name}
                icon={X}
                title="Remove this filter"
                onClick={() => filters.set({ [name]: null })}
              >
                {humanize(name)}: {value}
              </Button>
            ),
        )}
      </Toolbar>
      <PagedList query={problems} empty={empty} label="Problems">
        {(problem, at) => <ProblemRow key={at} problem={problem} />}
      </PagedList>
    </Page>
  );
}
