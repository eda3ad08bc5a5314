package dev.graft.runs;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Caller;
import dev.graft.runtime.Job;
import dev.graft.runtime.Request;
import dev.graft.runtime.Server;
import dev.graft.settings.flags.Flags;
import java.util.List;

/**
 * How often and in what way a command is to run.
 *
 * @param sweeps each {@code KEY=A,B}, to run every combination of
 * @param save whether the caller wants what it takes to repeat each run
 */
public record Runs(List<String> sweeps, boolean save) {
    /**
     * Checks a request, which may repeat a saved run, and returns its job. That must then be run.
     *
     * @throws CallFailure as {@link Calls#prepare} does
     */
    public Job prepare(Server server, Request request, Caller caller) {
        require(request, "sweep", !sweeps.isEmpty());
        require(request, "save", save);
        SavedRun saved = SavedRun.of(request, save, server.secrets());
        if (request.verb() || Flags.asksForHelp(request.arguments()) || (sweeps.isEmpty() && saved.isUnused())) {
            return server.calls().prepare(saved.request(), caller);
        } else if (sweeps.isEmpty()) {
            SavedRun.Recorder recorder = saved.new Recorder(caller);
            return recorder.around(server.calls().prepare(saved.request(), recorder));
        }
        return new Sweep(server, saved, sweeps, caller);
    }

    private static void require(Request request, String flag, boolean used) {
        if (used && !request.rights().maySet(request.name(), flag)) {
            throw CallFailure.forbidden(request.rights(), "use --" + flag + " with " + request.name());
        }
    }
}
