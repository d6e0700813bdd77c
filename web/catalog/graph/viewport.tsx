import { Maximize, Minus, Plus } from 'lucide-react';
import {
  useCallback,
  useEffect,
  useLayoutEffect,
  useRef,
  useState,
  type FocusEvent,
  type KeyboardEvent,
  type PointerEvent,
  type ReactNode,
} from 'react';
import { IconButton } from '../../ui/button.tsx';

const ZOOM_STEP = 1.25;
/** A graph opens no smaller than this, so that it can be read; the rest is a drag away. */
const READABLE_SCALE = 0.6;
const KEY_MOVES: Partial<Record<string, [number, number]>> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
};

/** The offset of the content's centre from the frame's. */
interface View {
  x: number;
  y: number;
  scale: number;
}

/** Zooms so that the point at (x, y) from the frame's centre stays where it is. */
function zoomView(view: View, factor: number, x = 0, y = 0): View {
  const scale = Math.min(2, Math.max(0.05, view.scale * factor));
  const ratio = scale / view.scale;
  return { scale, x: x - (x - view.x) * ratio, y: y - (y - view.y) * ratio };
}

function getCentre(element: Element) {
  const { left, top, width, height } = element.getBoundingClientRect();
  return { x: left + width / 2, y: top + height / 2 };
}

interface ViewportProps {
  label: string;
  width: number;
  height: number;
  /** The point to open on when the whole does not fit. */
  focusX: number;
  focusY: number;
  children: ReactNode;
}

/** A frame whose content is panned and zoomed by pointer, wheel and keyboard. */
export function Viewport({ label, width, height, focusX, focusY, children }: ViewportProps) {
  const frame = useRef<HTMLDivElement>(null);
  const [view, setView] = useState<View>({ x: 0, y: 0, scale: 1 });
  const pan = (x: number, y: number) => setView((now) => ({ ...now, x: now.x + x, y: now.y + y }));
  const zoom = (factor: number) => setView((now) => zoomView(now, factor));
  const getFitScale = useCallback(
    () =>
      Math.min(
        1,
        (frame.current?.clientWidth ?? width) / width,
        (frame.current?.clientHeight ?? height) / height,
      ),
    [width, height],
  );

  useLayoutEffect(() => {
    const scale = Math.max(getFitScale(), READABLE_SCALE);
    const pull = scale > getFitScale() ? scale : 0;
    setView({ scale, x: (width / 2 - focusX) * pull, y: (height / 2 - focusY) * pull });
  }, [getFitScale, width, height, focusX, focusY]);

  useEffect(() => {
    const element = frame.current;
    if (!element) return;
    const onWheel = (event: WheelEvent) => {
      event.preventDefault();
      const { x, y } = getCentre(element);
      setView((now) => zoomView(now, Math.exp(-event.deltaY / 400), event.clientX - x, event.clientY - y));
    };
    // React's own wheel listener is passive, and could not keep the page from scrolling.
    element.addEventListener('wheel', onWheel, { passive: false });
    return () => element.removeEventListener('wheel', onWheel);
  }, []);

  function onPointerDown({ target, currentTarget, pointerId }: PointerEvent) {
    if (target instanceof Element && !target.closest('a, button')) currentTarget.setPointerCapture(pointerId);
  }
  function onPointerMove({ currentTarget, pointerId, movementX, movementY }: PointerEvent) {
    if (currentTarget.hasPointerCapture(pointerId)) pan(movementX, movementY);
  }
  function onKeyDown(event: KeyboardEvent) {
    const move = KEY_MOVES[event.key];
    if (!move || event.altKey || event.metaKey) return;
    event.preventDefault();
    pan(...move);
  }
  function bringIntoView({ target, currentTarget }: FocusEvent) {
    if (!target.matches('a:focus-visible')) return;
    const [to, from] = [getCentre(currentTarget), getCentre(target)];
    pan(to.x - from.x, to.y - from.y);
  }

  return (
    <div
      ref={frame}
      role="group"
      aria-label={label}
      tabIndex={0}
      onPointerDown={onPointerDown}
      onPointerMove={onPointerMove}
      onKeyDown={onKeyDown}
      onFocus={bringIntoView}
      className="relative h-96 sm:h-[max(24rem,calc(100dvh-19rem))] cursor-grab touch-none overflow-clip rounded-lg border bg-subtle select-none active:cursor-grabbing"
    >
      <div
        className="absolute top-1/2 left-1/2"
        style={{
          width,
          height,
          transform: `translate(-50%, -50%) translate(${view.x}px, ${view.y}px) scale(${view.scale})`,
        }}
      >
        {children}
      </div>
      <div className="absolute right-3 bottom-3 flex rounded-md border bg-raised shadow-xs">
        <IconButton icon={Minus} label="Zoom out" onClick={() => zoom(1 / ZOOM_STEP)} />
        <IconButton icon={Plus} label="Zoom in" onClick={() => zoom(ZOOM_STEP)} />
        <IconButton
          icon={Maximize}
          label="Fit to view"
          onClick={() => setView({ x: 0, y: 0, scale: getFitScale() })}
        />
      </div>
    </div>
  );
}
