import {session, verb} from '../api.js';
import {h} from '../dom.js';
import {live} from '../live.js';
import {difference} from '../parts/difference.js';
import {event, newest, stateOf} from '../parts/events.js';
import {badge, button, change, dialog, empty, heading, searchable} from '../parts/widgets.js';

export const title = 'History';

const idOf = row => String(row.revision ?? row.time);

export function draw(chosen) {
  const opened = new Map([[chosen, null]]);
  return [
    heading(title, 'Each change that went live, the latest that were rejected, and what bundles have written.'),
    live(
      () => verb('history'),
      rows =>
        h(
          'section.card',
          searchable(
            'changes',
            rows.toReversed(),
            row => [row.revision, row.summary, row.origin, row.token, row.reason].join(' '),
            found =>
              h(
                'div.events',
                found.map(row => entry(row, rows, opened)),
              ),
          ),
        ),
    ),
  ];
}

function entry(row, rows, opened) {
  const id = idOf(row);
  const state = stateOf(row, newest(rows));
  const body = h('div.stack');
  function open() {
    opened.set(id, opened.get(id) ?? changes(row, rows));
    body.replaceChildren(opened.get(id));
    if (session.admin && !state)
      body.append(
        h(
          'div.actions',
          button(`Roll back to revision ${id}…`, () => rollBack(row.revision, newest(rows))),
        ),
      );
  }
  if (opened.has(id)) open();
  return h(
    'details',
    {open: opened.has(id), ontoggle: ({target}) => (target.open ? open() : opened.delete(id))},
    h('summary', {id: `change-${id}`}, event(row, state, state && badge(state))),
    body,
  );
}

function changes({revision, rejected, reason}, rows) {
  if (rejected) return h('p.notice.bad', reason);
  if (revision === null) return empty('A bundle wrote this through Config Admin. It is no revision, and a rollback leaves it.');
  return rows.some(other => other.revision === revision - 1)
    ? live(() => verb('diff', {from: revision - 1, to: revision}), difference)
    : empty('There is no earlier revision to compare with.');
}

async function rollBack(revision, from) {
  dialog(
    `Roll back to revision ${revision}?`,
    [
      h('p', 'These changes go live as a new revision. The files stay as they are.'),
      difference(await verb('diff', {from, to: revision})),
    ],
    'Roll back',
    () => change('rollback', {revision}),
  );
}
