import type { EntityDraft } from '../../schemas/entity.ts';
import { foldCase, formatReference } from '../../shared/core/reference.ts';
import { hasNameConflict } from '../../shared/formats/name-conflict.ts';

interface Definition {
  draft: Pick<EntityDraft, 'kind' | 'namespace' | 'name' | 'origin'>;
  file: string;
  line: number;
}

/** The names that the files of one command define. Within a file, its reader has checked them. */
export class DefinedNames {
  private readonly byName = new Map<string, Definition[]>();

  /** Records a definition, or returns a diagnostic if an earlier one has its name. */
  addOrReportClash(definition: Definition) {
    const { draft, file, line } = definition;
    const name = foldCase(`${draft.namespace}/${draft.name}`);
    const namesakes = this.byName.get(name) ?? [];
    const earlier = namesakes.find(
      (each) => each.draft.kind === draft.kind || (each.file !== file && hasNameConflict(each.draft, draft)),
    );
    if (!earlier) return void this.byName.set(name, [...namesakes, definition]);
    const message = `The name of ${formatReference(draft)} must be unique, but is already defined at ${earlier.file}:${earlier.line}`;
    return { field: 'name', message, line, column: 1 };
  }
}
