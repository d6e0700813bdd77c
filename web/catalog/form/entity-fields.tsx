import { Lock } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EntityDetail, ListedEntity, RelationInput } from '../../../schemas/catalog-api.ts';
import { DEFAULT_NAMESPACE, LIFECYCLES, RELATION_TYPES, TIERS } from '../../../schemas/vocabulary.ts';
import { formatReference } from '../../../shared/core/reference.ts';
import { getFieldError } from '../../app/api.ts';
import { EntityPicker } from '../../ui/entity-picker.tsx';
import { Field, Input, Select, Textarea } from '../../ui/form.tsx';
import { humanize } from '../../ui/format.ts';
import { ExternalLink } from '../../ui/link.tsx';
import { ListField } from './list-field.tsx';
import { splitByLock, type EntityFormValues } from './values.ts';

export const toOptions = <Word extends string>(words: readonly Word[]) =>
  words.map((value) => ({ value, label: humanize(value) }));

const toOwnerRef = (owner: ListedEntity) =>
  owner.kind === 'group' && owner.namespace === DEFAULT_NAMESPACE ? owner.name : formatReference(owner);

function LockNote({
  detail,
  field,
  children,
}: {
  detail?: EntityDetail;
  field: string;
  children: ReactNode;
}) {
  const source = detail?.sources.find(({ id }) => id === detail.locked_fields[field]);
  if (!source) return null;
  return (
    <span className="flex gap-1.5">
      <Lock className="mt-0.5 size-3" />
      <span>
        {children}{' '}
        <ExternalLink
          href={source.url}
          title={source.label}
          className="underline underline-offset-2 hover:text-ink"
        >
          {source.path?.split('/').at(-1) ?? source.label}
        </ExternalLink>
      </span>
    </span>
  );
}

interface EntityFieldsProps {
  values: EntityFormValues;
  onChange: (changes: Partial<EntityFormValues>) => void;
  error: Error | null;
  /** The entity that is being edited. */
  detail?: EntityDetail;
}

/** Helpers that build the props for each `Field` of the form, and for the control inside it. */
function bindFields({ values, onChange, error, detail }: EntityFieldsProps) {
  const isLocked = (name: string) => detail?.locked_fields[name] !== undefined;
  const change =
    <Name extends keyof EntityFormValues>(name: Name) =>
    (value: EntityFormValues[Name]) =>
      onChange({ [name]: value });
  const frame = (name: keyof EntityFormValues, label: string, hint?: ReactNode) => ({
    label,
    error: getFieldError(error, name),
    hint: isLocked(name) ? (
      <LockNote detail={detail} field={name}>
        Set in
      </LockNote>
    ) : (
      hint
    ),
  });
  return {
    frame,
    control: <Name extends keyof EntityFormValues>(name: Name) => ({
      value: values[name],
      onChange: change(name),
      disabled: isLocked(name),
    }),
    list: <Name extends keyof EntityFormValues>(name: Name, label: string, hint?: ReactNode) => ({
      ...frame(name, label, hint),
      items: values[name],
      onChange: change(name),
      disabled: isLocked(name),
    }),
    lockedKeys: (name: 'labels' | 'annotations' | 'spec') => {
      const keys = splitByLock(detail, name).locked.map(([key]) => key);
      return keys.length > 0 ? (
        <LockNote detail={detail} field={`${name}.${keys[0]}`}>
          {keys.join(', ')}: set in
        </LockNote>
      ) : undefined;
    },
  };
}

const BLANK_RELATION: RelationInput = { type: 'dependsOn', target_ref: '' };

export function EntityFields(props: EntityFieldsProps) {
  const { frame, control, list, lockedKeys } = bindFields(props);
  const hasAdvancedError = ['labels', 'annotations', 'spec'].some((name) => getFieldError(props.error, name));
  return (
    <>
      <Field {...frame('title', 'Title', 'Shown instead of the name.')}>
        <Input {...control('title')} />
      </Field>
      <Field {...frame('description', 'Description')}>
        <Textarea {...control('description')} />
      </Field>
      <div className="grid grid-cols-1 gap-4 sm:grid-cols-2">
        <Field {...frame('owner_ref', 'Owner')}>
          <EntityPicker
            {...control('owner_ref')}
            label="owners"
            kinds={['group', 'user']}
            toValue={toOwnerRef}
            allowCustom
            placeholder="Choose a team or person"
          />
        </Field>
        <Field {...frame('type', 'Type')}>
          <Input {...control('type')} placeholder="Such as grpc or postgres" />
        </Field>
        <Field {...frame('lifecycle', 'Lifecycle')}>
          <Select {...control('lifecycle')} options={toOptions<string>(LIFECYCLES)} placeholder="Not set" />
        </Field>
        <Field {...frame('tier', 'Tier')}>
          <Select {...control('tier')} options={toOptions<string>(TIERS)} placeholder="Not set" />
        </Field>
      </div>
      <Field {...frame('tags', 'Tags', 'Separated by commas.')}>
        <Input {...control('tags')} />
      </Field>
      <ListField {...list('links', 'Links')} noun="link" blank={{ title: '', url: '' }}>
        {(link, change, name) => (
          <>
            <Input
              aria-label={`Title of ${name}`}
              placeholder="Title"
              value={link.title}
              onChange={(title) => change({ title })}
            />
            <Input
              aria-label={`URL of ${name}`}
              placeholder="https://"
              value={link.url}
              onChange={(url) => change({ url })}
            />
          </>
        )}
      </ListField>
      <ListField {...list('relations', 'Relations')} noun="relation" blank={BLANK_RELATION}>
        {(relation, change, name) => (
          <>
            <Select
              aria-label={`Type of ${name}`}
              options={toOptions(RELATION_TYPES)}
              value={relation.type}
              onChange={(type) => change({ type })}
            />
            <EntityPicker
              label={`Target of ${name}`}
              allowCustom
              value={relation.target_ref ?? ''}
              onChange={(target_ref) => change({ target_ref })}
            />
          </>
        )}
      </ListField>
      <details open={hasAdvancedError || undefined} className="border-y py-3">
        <summary className="font-medium text-muted hover:text-ink">Labels, annotations and spec</summary>
        <div className="mt-4 space-y-4">
          {(['labels', 'annotations'] as const).map((field) => (
            <ListField
              key={field}
              {...list(field, humanize(field), lockedKeys(field))}
              noun={field.slice(0, -1)}
              blank={{ key: '', value: '' }}
            >
              {(pair, change, name) => (
                <>
                  <Input
                    aria-label={`Key of ${name}`}
                    placeholder="Key"
                    value={pair.key}
                    onChange={(key) => change({ key })}
                  />
                  <Input
                    aria-label={`Value of ${name}`}
                    placeholder="Value"
                    value={pair.value}
                    onChange={(value) => change({ value })}
                  />
                </>
              )}
            </ListField>
          ))}
          <Field {...frame('spec', 'Spec', lockedKeys('spec') ?? 'Anything else worth knowing, as YAML.')}>
            <Textarea
              {...control('spec')}
              rows={6}
              spellCheck={false}
              className="font-mono text-xs leading-5"
            />
          </Field>
        </div>
      </details>
    </>
  );
}
