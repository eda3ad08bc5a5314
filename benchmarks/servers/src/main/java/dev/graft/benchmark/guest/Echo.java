package dev.graft.benchmark.guest;

import dev.graft.api.Call;
import dev.graft.api.Command;

/** A command that prints its setting, to fill a large server with. */
public final class Echo implements Command<Echo.Options> {
    public record Options(String value) {}

    @Override
    public void run(Options options, Call call) {
        call.out().print(options.value());
    }
}
