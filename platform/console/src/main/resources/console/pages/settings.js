import {session, verb} from '../api.js';
import {h} from '../dom.js';
import {live} from '../live.js';
import {describe, settingsForm} from '../parts/form.js';
import {chooser, heading} from '../parts/widgets.js';

export const title = 'Settings';

let visited = 'graft';

export function draw(name) {
  const pid = name || visited;
  const list = rows => {
    const unused = new Set(rows.filter(row => !row.used).map(row => row.pid));
    return chooser(
      'settings',
      rows.map(row => row.pid),
      pid,
      other => unused.has(other) && h('small', 'unused'),
    );
  };
  return h(
    'div.sided',
    live(() => verb('config list'), list),
    h(
      'div.stack',
      heading(pid, [
        pid === 'graft' && 'The server’s own settings. ',
        session.admin && 'What you save is checked first, and lies above all files until you unset it.',
      ]),
      live(
        () => describe(pid),
        described => {
          visited = pid;
          return h('section.card.flush', settingsForm(pid, described));
        },
      ),
    ),
  );
}
