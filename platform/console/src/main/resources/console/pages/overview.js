import {verb} from '../api.js';
import {h, link} from '../dom.js';
import {live} from '../live.js';
import {event, newest, stateOf} from '../parts/events.js';
import {card, count, empty, icon, tile, time, tone} from '../parts/widgets.js';

export const title = 'Overview';

const MOST_NOTES = 20;
const HEADLINES = {ready: 'All is well', degraded: 'Serving, with problems', stopping: 'The server is stopping'};

// While there is a leak, each status costs the server a full garbage collection.
export const draw = () => [
  live(
    () => verb('status'),
    health,
    status => !status.leaks.length,
  ),
  live(() => verb('history'), happenings),
];

function health(status) {
  const notes = [
    ['Problems', 'bad', status.problems],
    ['Warnings', 'warn', status.warnings],
    ['Files that differ from what is live, until they next change', 'quiet', status.overruled],
    ['Superseded by a higher version', 'quiet', status.superseded],
    ['Ignored files', 'quiet', status.ignored],
    ['Draining', 'quiet', status.draining],
    ['Retired but still in memory', 'warn', status.leaks.map(leak => `${leak.name} ${leak.version}`)],
  ].filter(([, , texts]) => texts.length);
  return [
    h(
      'div.health',
      {class: tone(status.state)},
      icon(tone(status.state)),
      h(
        'div',
        h('h1', HEADLINES[status.state]),
        h(
          'p.muted',
          `${location.host} is ${status.state}, with ${status.problems.length ? count(status.problems.length, 'problem') : 'no problems'}.`,
        ),
      ),
    ),
    h(
      'div.tiles',
      tile('Live revision', status.revision, link('history', status.revision)),
      tile('Plugins', status.plugins.toLocaleString('en'), link('plugins')),
      tile('Running calls', status.calls, link('commands')),
      tile('Profiles', status.profiles.join(', ')),
    ),
    notes.map(([name, kind, texts]) =>
      card(
        name,
        texts.slice(0, MOST_NOTES).map(text => h('p.notice', {class: kind}, text)),
        texts.length > MOST_NOTES && h('p.help', `And ${texts.length - MOST_NOTES} more, which graft status lists.`),
      ),
    ),
  ];
}

function happenings(rows) {
  const latest = rows.toReversed();
  const rejected = latest.filter(row => row.rejected).slice(0, 4);
  return h(
    'div.halves',
    card(
      'Events',
      latest.length
        ? h(
            'div.events',
            {role: 'log'},
            latest
              .slice(0, 8)
              .map(row =>
                h(
                  'a',
                  {id: `event-${row.time}`, href: link('history', row.revision ?? row.time)},
                  event(row, stateOf(row, newest(rows))),
                ),
              ),
          )
        : empty('Nothing has changed yet.'),
    ),
    card(
      'Rejected',
      rejected.length
        ? rejected.map(row =>
            h('div.rejection', h('p', h('b', row.summary), time(row.time)), h('p.notice.bad', row.reason)),
          )
        : empty('No change has been rejected.'),
    ),
  );
}
