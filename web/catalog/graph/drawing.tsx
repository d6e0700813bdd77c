import { clsx } from 'clsx';
import { CircleDashed } from 'lucide-react';
import { useMemo, useState } from 'react';
import type { EntityGraph } from '../../../schemas/catalog-api.ts';
import { parseOwner, parseReference, toEntityPath } from '../../../shared/core/reference.ts';
import { useSearchString } from '../../app/navigation.ts';
import { getDisplayName, KindIcon } from '../../ui/entity.tsx';
import { humanize } from '../../ui/format.ts';
import { Link } from '../../ui/link.tsx';
import { layOutGraph, NODE_SIZE, type GraphLayout } from './layout.ts';
import { Viewport } from './viewport.tsx';

const NODE_CLASS = 'absolute flex -translate-1/2 items-center gap-2.5 rounded-lg border px-3';

function Caption({ name, detail }: { name: string; detail: string }) {
  return (
    <span className="min-w-0 leading-4">
      <span title={name} className="block truncate font-medium">
        {name}
      </span>
      <span className="block truncate text-xs text-faint">{detail}</span>
    </span>
  );
}

function Node({
  node: { id, entity, depth, x, y },
  onPoint,
}: {
  node: GraphLayout['nodes'][number];
  onPoint: (id?: string) => void;
}) {
  const search = useSearchString();
  const style = { ...NODE_SIZE, left: x, top: y };
  if (!entity) {
    return (
      <div style={style} className={clsx(NODE_CLASS, 'border-dashed border-line-strong bg-subtle')}>
        <CircleDashed className="text-faint" />
        <Caption name={parseReference(id).name} detail="Not in the catalog" />
      </div>
    );
  }
  const isCentre = depth === 0;
  const owner = entity.owner_ref && parseOwner(entity.owner_ref).name;
  return (
    <Link
      to={toEntityPath(entity) + (isCentre ? '' : search)}
      style={style}
      draggable={false}
      onPointerEnter={() => onPoint(id)}
      onPointerLeave={() => onPoint()}
      className={clsx(
        NODE_CLASS,
        'shadow-xs hover:border-accent',
        isCentre ? 'border-accent bg-accent-soft' : 'border-line-strong bg-raised',
      )}
    >
      <KindIcon kind={entity.kind} className={isCentre ? 'text-accent' : 'text-faint'} />
      <Caption
        name={getDisplayName(entity)}
        detail={[humanize(entity.kind), owner].filter(Boolean).join(' · ')}
      />
    </Link>
  );
}

export function Drawing({ graph }: { graph: EntityGraph }) {
  const { width, height, nodes, edges } = useMemo(() => layOutGraph(graph), [graph]);
  const [pointed, setPointed] = useState<string>();
  const centre = nodes.find((node) => node.depth === 0);
  return (
    <Viewport
      label="Relation graph"
      width={width}
      height={height}
      focusX={centre?.x ?? 0}
      focusY={centre?.y ?? 0}
    >
      <svg aria-hidden width={width} height={height} className="absolute overflow-visible">
        <marker
          id="arrowhead"
          viewBox="0 0 8 8"
          refX="8"
          refY="4"
          markerWidth="6"
          markerHeight="6"
          orient="auto"
        >
          <path d="M0 0L8 4L0 8z" className="fill-faint" />
        </marker>
        {edges.map(({ from, to, label, path, x, y }) => {
          const isLit = pointed === from || pointed === to;
          return (
            <g key={`${from} ${label} ${to}`} className={clsx(pointed && !isLit && 'opacity-25')}>
              <path
                d={path}
                markerEnd="url(#arrowhead)"
                className={clsx('fill-none', isLit ? 'stroke-accent' : 'stroke-faint/55')}
              />
              <text
                x={x}
                y={y}
                dy="0.35em"
                textAnchor="middle"
                paintOrder="stroke"
                className="fill-faint stroke-subtle stroke-8 text-[11px]"
              >
                {label}
              </text>
            </g>
          );
        })}
      </svg>
      {nodes.map((node) => (
        <Node key={node.id} node={node} onPoint={setPointed} />
      ))}
    </Viewport>
  );
}
