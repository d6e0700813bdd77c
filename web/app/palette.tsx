import { Command } from 'cmdk';
import { BookOpen, Box, LogOut, Search, Shapes, User, type LucideIcon } from 'lucide-react';
import { Dialog } from 'radix-ui';
import { useEffect, useEffectEvent, useState, type KeyboardEvent } from 'react';
import type { HitType } from '../../schemas/search.ts';
import { Overlay, useFocusReturn } from '../ui/dialog.tsx';
import { getKindIcon } from '../ui/entity.tsx';
import { humanize } from '../ui/format.ts';
import { useDebounced } from '../ui/use-debounced.ts';
import { toQueryString } from './api.ts';
import { useContributions } from './contributions.ts';
import type { PaletteCommand as Destination } from './feature.ts';
import { useGo } from './navigation.ts';
import { useAction, usePage } from './queries.ts';
import { signOut } from './session.ts';
import { setTheme, THEMES } from './theme.ts';

const HIT_ICONS: Record<HitType, LucideIcon> = { entity: Box, doc: BookOpen, mold: Shapes, person: User };

interface Entry extends Omit<Destination, 'to'> {
  id: string;
  detail?: string;
  hint?: string;
  run: () => void;
}

function filterEntries(entries: Entry[], text: string): Entry[] {
  const words = text.toLowerCase().split(/\s+/);
  return entries.filter(({ label, keywords = [] }) => {
    const known = [label, ...keywords].join(' ').toLowerCase().split(/\s+/);
    return words.every((word) => known.some((each) => each.startsWith(word)));
  });
}

function useGroups(text: string) {
  const go = useGo();
  const leave = useAction(signOut);
  const q = useDebounced(text, 120);
  const search = usePage('search', { q, limit: 8 }, { enabled: q !== '' });
  const toEntry = (item: Destination): Entry => ({
    ...item,
    id: `${item.label} ${item.to}`,
    run: () => go(item.to),
  });

  const hits = (search.data?.data ?? []).map((hit): Entry => {
    const kind = hit.type === 'entity' ? hit.url.split('/')[2] : undefined;
    return {
      ...toEntry({ label: hit.title, to: hit.url, icon: kind ? getKindIcon(kind) : HIT_ICONS[hit.type] }),
      detail: hit.snippet,
      hint: humanize(kind ?? hit.type),
    };
  });
  const pages = useContributions('nav').toSorted((a, b) => +(b.section === 'main') - +(a.section === 'main'));
  const actions: Entry[] = [
    ...useContributions('commands').map(toEntry),
    ...THEMES.map(({ id, label, icon }) => ({ id, label: `${label} theme`, icon, run: () => setTheme(id) })),
    { id: 'sign-out', label: 'Sign out', icon: LogOut, keywords: ['log'], run: () => leave.mutate() },
  ];
  const isSearching = text !== '' && (q !== text || search.isPending || search.isPlaceholderData);
  const all = toEntry({
    label: `All results for “${text}”`,
    to: `/search${toQueryString({ q: text })}`,
    icon: Search,
  });
  const groups = [
    { heading: 'Go to', entries: filterEntries(pages.map(toEntry), text) },
    { heading: 'Results', entries: text ? hits : [] },
    { heading: 'Actions', entries: filterEntries(actions, text) },
    { heading: 'Search', entries: text ? [all] : [] },
  ].filter((group) => group.entries.length > 0);

  let status = '↑↓ to move · Enter to open · Esc to close';
  if (isSearching) status = 'Searching…';
  else if (text && search.error) status = `Search failed: ${search.error.message}`;
  else if (text && hits.length === 0) status = 'No entity, document or person matches. Try fewer words.';
  return { groups, status, isSearching };
}

export function Palette({ onClose }: { onClose: () => void }) {
  const [text, setText] = useState('');
  const [picked, setPicked] = useState('');
  const { groups, status, isSearching } = useGroups(text.trim());
  const best = groups[0]?.entries[0];
  // The best match stays selected as results arrive, until the person moves the selection.
  const [listed, setListed] = useState(best?.id);
  if (listed !== best?.id) {
    setListed(best?.id);
    setPicked(best?.id ?? '');
  }
  const choose = (entry: Entry | undefined) => {
    onClose();
    entry?.run();
  };

  // Enter pressed ahead of the results waits for them, instead of opening a match for older text.
  const [isWaiting, setWaiting] = useState(false);
  const chooseBest = useEffectEvent(() => choose(best));
  useEffect(() => {
    if (isWaiting && !isSearching) chooseBest();
  }, [isWaiting, isSearching]);
  function onKeyDown(event: KeyboardEvent) {
    const isEarly =
      event.key === 'Enter' && !event.nativeEvent.isComposing && isSearching && picked === best?.id;
    if (isEarly) event.preventDefault();
    setWaiting(isEarly);
  }

  return (
    <Dialog.Root open onOpenChange={onClose}>
      <Dialog.Portal>
        <Overlay />
        <Dialog.Content
          {...useFocusReturn()}
          aria-describedby={undefined}
          className="popover fixed inset-x-3 top-[12vh] mx-auto max-w-160 overflow-hidden rounded-xl"
        >
          <Dialog.Title className="sr-only">Search and commands</Dialog.Title>
          <Command
            label="Search"
            shouldFilter={false}
            vimBindings={false}
            loop
            value={picked}
            onValueChange={setPicked}
            onKeyDown={onKeyDown}
          >
            <div className="flex items-center gap-3 border-b px-4">
              <Search className="text-faint" />
              <Command.Input
                value={text}
                onValueChange={setText}
                maxLength={256}
                placeholder="Search everything, or jump to a page"
                className="h-12 min-w-0 flex-1 text-base outline-none placeholder:text-faint"
              />
            </div>
            <Command.List className="max-h-[min(26rem,60vh)] scroll-py-2 overflow-y-auto p-2">
              {groups.map(({ heading, entries }) => (
                <Command.Group
                  key={heading}
                  heading={
                    <span className="block px-2 py-1.5 text-xs font-medium text-faint">{heading}</span>
                  }
                >
                  {entries.map((entry) => (
                    <Command.Item
                      key={entry.id}
                      value={entry.id}
                      className="option h-9 gap-3"
                      onSelect={() => choose(entry)}
                    >
                      <entry.icon className="text-faint" />
                      <span className="truncate font-medium">{entry.label}</span>
                      <span className="min-w-0 flex-1 truncate text-faint">{entry.detail}</span>
                      <span className="shrink-0 text-xs text-faint">{entry.hint}</span>
                    </Command.Item>
                  ))}
                </Command.Group>
              ))}
            </Command.List>
          </Command>
          <p role="status" className="border-t px-4 py-2 text-xs text-faint">
            {status}
          </p>
        </Dialog.Content>
      </Dialog.Portal>
    </Dialog.Root>
  );
}
