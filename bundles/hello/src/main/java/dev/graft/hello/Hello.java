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
@Help("%hello")
public final class Hello implements Command<Hello.Options> {
    public record Options(
            @Positional @Default("world") @Help("%name") String name,

            @Default("Hello") @Help("%greeting") String greeting,

            @Default("1") @Range(min = 1, max = 10) @Help("%times")
            int times,

            @Help("%translate") boolean translate) {}

    @Override
    public void run(Options options, Call call) {
        boolean german = options.translate() && call.locale().getLanguage().equals("de");
        String greeting = german ? "Hallo" : options.greeting();
        for (int i = 0; i < options.times(); i++) {
            call.out().println(greeting + ", " + options.name() + "!");
        }
    }
}
