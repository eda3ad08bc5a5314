package dev.graft.find.filters;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import java.nio.file.FileSystems;
import java.nio.file.PathMatcher;
import org.osgi.service.component.annotations.Component;

@Component
@Name("glob")
@Help("Files whose name or path fits a pattern.")
public final class Glob implements Strategy<Filter, Glob.Parameters> {

    public record Parameters(
            @Help("Such as *.txt for the name, or src/**/*.java for the path below the folder.")
            String pattern) {}

    @Override
    public Filter create(Parameters parameters) {
        // In a shell "**/" also stands for no folder at all. Java's groups do not nest, so one in braces is left alone.
        String pattern = parameters.pattern().replaceAll("(?<=^|/)\\*\\*/(?![^{]*})", "{**/,}");
        PathMatcher matcher = FileSystems.getDefault().getPathMatcher("glob:" + pattern);
        boolean wholePath = pattern.contains("/");
        return file ->
                matcher.matches(wholePath ? file.relative() : file.relative().getFileName());
    }
}
