import type { EntityDraft } from '../../schemas/entity.ts';
import { fold, formatReference } from '../../shared/core/reference.ts';
import { areRivals } from '../../shared/formats/rivals.ts';

interface Definition {
  draft: Pick<EntityDraft, 'kind' | 'namespace' | 'name' | 'origin'>;
  file: string;
  line: number;
}

/** The names that the files of one command define. Within a file, its reader has checked them. */
export class Definitions {
  private readonly byName = new Map<string, Definition[]>();

  /** Records a definition, unless an earlier one has its name. Then it says so. */
  clashOf(definition: Definition) {
    const { draft, file, line } = definition;
    const name = fold(`${draft.namespace}/${draft.name}`);
    const namesakes = this.byName.get(name) ?? [];
    const earlier = namesakes.find(
      (each) => each.draft.kind === draft.kind || (each.file !== file && areRivals(each.draft, draft)),
    );
    if (!earlier) return void this.byName.set(name, [...namesakes, definition]);
    const message = `The name of ${formatReference(draft)} must be unique, but is already defined at ${earlier.file}:${earlier.line}`;
    return { field: 'name', message, line, column: 1 };
  }
}
