const KEY = 'graft-session';
const offered = new URLSearchParams(location.hash.slice(1)).get('session');
const secret = offered ?? localStorage.getItem(KEY);
if (offered !== null) history.replaceState(null, '', '/');

export const session = {name: '', admin: false, ended: false, streams: 0};

/** A problem document. The status is 0 if the server could not be reached. */
class Failure extends Error {
  constructor({status, detail}) {
    super(detail);
    this.status = status;
  }
}

function lost() {
  throw new Failure({status: 0, detail: 'The connection to the server was lost.'});
}

async function request(path, options) {
  const headers = {Authorization: `Bearer ${secret}`, ...options.headers};
  const response = await fetch(`/api/v1/${path}`, {method: 'POST', ...options, headers}).catch(lost);
  if (response.status === 401) end();
  // An answer that is not JSON is a proxy's, which did not reach the server either.
  if (!response.ok) throw new Failure(await response.json().catch(lost));
  return response;
}

const json = async (path, options) => (await request(path, options)).json().catch(lost);
export const verbPath = name => `verbs/${name.replace(' ', '/')}`;

/** Returns a verb's whole answer: its output, messages and result. */
export const ask = (name, options = {}) => json(verbPath(name), {body: JSON.stringify(options)});
export const verb = async (name, options) => (await ask(name, options)).result;

/** Passes on a call's events and returns the last, its result. Aborting the signal cancels the call. */
export async function stream(path, options, onEvent, signal) {
  session.streams++;
  try {
    const response = await request(path, {
      body: JSON.stringify(options),
      headers: {Accept: 'application/x-ndjson'},
      signal,
    });
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = ''; ;) {
      const {value, done} = await reader.read().catch(lost);
      if (done) lost();
      const lines = value.split('\n');
      lines[0] = rest + lines[0];
      rest = lines.pop();
      for (const event of lines.map(line => JSON.parse(line))) {
        if (event.type === 'result') return event;
        if (event.type === 'error') throw new Failure(event);
        onEvent(event);
      }
    }
  } finally {
    session.streams--;
  }
}

/** Sends files to the server, and returns their paths there. */
export async function upload(files) {
  const batch = crypto.getRandomValues(new Uint32Array(3)).join('-');
  const paths = [];
  for (const file of files)
    paths.push((await json(`uploads/${batch}/${encodeURIComponent(file.name)}`, {body: file})).path);
  return paths;
}

export async function signIn() {
  const {name, role} = await json('session', {method: 'GET'});
  // Kept only now, so that a link with a wrong secret cannot displace a good one.
  localStorage.setItem(KEY, secret);
  Object.assign(session, {name, admin: role === 'admin'});
}

export async function signOut() {
  await request('session', {method: 'DELETE'});
  end();
}

function end() {
  if (localStorage.getItem(KEY) === secret) localStorage.removeItem(KEY);
  session.ended = true;
  dispatchEvent(new Event('graft-ended'));
}

// A sign-in from another tab revives this one.
addEventListener('storage', ({key, newValue}) => session.ended && key === KEY && newValue && location.reload());
