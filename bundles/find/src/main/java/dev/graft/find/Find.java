package dev.graft.find;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Positional;
import dev.graft.find.api.Filter;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.osgi.service.component.annotations.Component;

@Component
@Name("find")
@Help("Prints the full path of each file below a folder that passes all filters.")
public final class Find implements Command<Find.Options> {
    public record Options(
            @Positional @Help("The folder to search.") Path dir,

            @Help("What a file must pass, tried in this order.")
            List<Filter> filter) {}

    @Override
    public void run(Options options, Call call) throws IOException {
        Path root = options.dir().toAbsolutePath();
        if (!Files.isDirectory(root) || !Files.isReadable(root)) {
            throw new CommandException(
                    root + (Files.notExists(root) ? " does not exist" : " is not a folder that the server can read"));
        }
        Files.walkFileTree(
                root,
                Set.of(FileVisitOption.FOLLOW_LINKS),
                Integer.MAX_VALUE,
                new Search(root, options.filter(), call));
    }
}
