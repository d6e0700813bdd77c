import { Copy } from 'lucide-react';
import { IconButton } from './button.tsx';
import { showToast } from './toast.tsx';

async function copy(text: string) {
  try {
    await navigator.clipboard.writeText(text);
    showToast('Copied');
  } catch {
    showToast('The browser did not allow copying. Select the text and copy it yourself.', 'danger');
  }
}

export function CopyButton({
  text,
  label = 'Copy',
  className,
}: {
  text: string;
  label?: string;
  className?: string;
}) {
  return <IconButton icon={Copy} label={label} className={className} onClick={() => void copy(text)} />;
}
