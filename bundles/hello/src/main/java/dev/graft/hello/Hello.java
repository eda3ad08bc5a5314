package dev.graft.hello;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.api.Range;
import org.osgi.service.component.annotations.Component;

@Component
@Name("hello")
@Help("Greets someone.")
public final class Hello implements Command<Hello.Options> {
    public record Options(
            @Positional @Default("world") @Help("Who is greeted.")
            String name,

            @Default("Hello") @Help("The opening word.") String greeting,

            @Default("1") @Range(min = 1, max = 10) @Help("How often.")
            int times) {}

    @Override
    public void run(Options options, Call call) {
        for (int i = 0; i < options.times(); i++) {
            call.out().println(options.greeting() + ", " + options.name() + "!");
        }
    }
}
