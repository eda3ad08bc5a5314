import {ask, session, verb} from '../api.js';
import {h} from '../dom.js';
import {live} from '../live.js';
import {event} from '../parts/events.js';
import {
  badge,
  button,
  card,
  chips,
  count,
  dialog,
  empty,
  heading,
  searchable,
  table,
  tile,
  toast,
} from '../parts/widgets.js';

export const title = 'Fleet';

export const offered = () =>
  verb('fleet status').then(
    () => true,
    failure => (failure.status ? failure.status !== 404 : Promise.reject(failure)),
  );

export const draw = () => [
  heading(title, 'The servers that take their changes together.'),
  live(
    load,
    ({status, history}) => [
      summary(status),
      h('div.halves', h('div.stack', members(status), shared(status)), changes(history)),
    ],
    () => true,
  ),
];

async function load() {
  const status = await verb('fleet status');
  return {status, history: status.connected ? await verb('fleet history') : null};
}

function summary({fleet, member, connected, problem, revision, rollout, members}) {
  return [
    !connected && h('p.notice.warn', `${member} is cut off from its fleet, and knows only its own state.\n${problem}`),
    h(
      'div.tiles',
      tile('Fleet', fleet),
      tile('Accepted revision', revision),
      tile('Members', members.length.toLocaleString('en')),
      tile('Healthy', members.filter(({health}) => health === 'healthy').length.toLocaleString('en')),
    ),
    rollout && underWay(rollout),
  ];
}

function shared({plugins, files}) {
  const names = [...plugins.map(({name, version}) => `${name} ${version}`), ...files];
  return card('Plugins and settings of the fleet', searchable('files', names, String, chips));
}

/** Does not wait for the end of the rollout, since the page shows its course. */
async function rollOut(options) {
  ask('fleet rollback', options).then(
    ({output, messages = []}) => {
      const warnings = messages.filter(message => message.startsWith('warning: '));
      toast([output.trim(), ...warnings].join('\n'), warnings.length ? 'warn' : 'good');
    },
    failure => toast(failure.message, 'bad'),
  );
}

function underWay(rollout) {
  const {revision, phase, done, total, canary, batch, reason} = rollout;
  // Without a revision, the verb would take back an accepted one if the rollout ended meanwhile.
  const undo = () =>
    dialog(`Undo the rollout of revision ${revision}?`, h('p', 'Members that run it go back.'), 'Undo', async () => {
      if ((await verb('fleet status')).rollout?.revision !== revision) throw new Error('That rollout has ended.');
      rollOut({});
    });
  return card(
    'Under way',
    event(rollout, phase, badge(phase)),
    h(
      'div.status',
      h('progress', {max: total, value: done, 'aria-label': 'Members done'}),
      h('span.muted', `${done} of ${count(total, 'member')}`),
      session.admin && phase !== 'undoing' && button('Undo…', undo, {id: 'undo'}),
    ),
    canary && h('p.help', `The canary is ${canary}.`, batch.length > 0 && ` Now at ${batch.join(', ')}.`),
    h('p.notice.bad', reason),
  );
}

function members(status) {
  const row = ({name, address, revision, health, problems, overrides}) => [
    [
      h('b', name),
      name === status.member && h('span.help', ' this server'),
      h('p.help', address),
      problems.map(problem => h('p.notice.bad', problem)),
      overrides.length > 0 && h('p.help', `Overrides: ${overrides.join('; ')}`),
    ],
    revision,
    badge(health),
  ];
  return card(
    'Members',
    searchable(
      'members',
      status.members,
      ({name, health}) => `${name} ${health}`,
      found => table(['Member', 'Revision', 'Health'], found.map(row)),
    ),
  );
}

function changes(history) {
  const rollBack = ({revision}) =>
    dialog(
      `Roll the fleet back to revision ${revision}?`,
      h('p', 'Its plugins and settings are checked on every member, and then rolled out as a new revision.'),
      'Roll back',
      () => rollOut({revision}),
    );
  const entry = row => {
    const state = row.live ? 'live' : row.outcome;
    const mark =
      state !== 'accepted'
        ? badge(state)
        : session.admin &&
          button('Roll back…', () => rollBack(row), {
            id: `back-${row.revision}`,
            'aria-label': `Roll back to revision ${row.revision}`,
          });
    return h('div', event(row, state === 'accepted' ? '' : state, mark), h('p.notice.bad', row.reason));
  };
  return card(
    'History',
    history?.length
      ? h('div.events', history.toReversed().map(entry))
      : empty(
          history
            ? 'Nothing has been applied to the fleet.'
            : 'The history cannot be read while this server is cut off.',
        ),
  );
}
