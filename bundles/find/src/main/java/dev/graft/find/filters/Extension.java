package dev.graft.find.filters;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import java.util.List;
import java.util.Locale;
import org.osgi.service.component.annotations.Component;

@Component
@Name("extension")
@Help("Files with one of some extensions, in any letter case.")
public final class Extension implements Strategy<Filter, Extension.Parameters> {

    public record Parameters(
            @Help("The extensions, such as txt or tar.gz.") List<String> is) {
        public Parameters {
            if (is.isEmpty()) {
                throw new IllegalArgumentException("\"is\" must name at least one extension");
            }
        }
    }

    @Override
    public Filter create(Parameters parameters) {
        List<String> endings = parameters.is().stream()
                .map(extension -> "." + extension.replaceFirst("^\\*?\\.", "").toLowerCase(Locale.ROOT))
                .toList();
        return file -> endings.stream().anyMatch(file.name().toLowerCase(Locale.ROOT)::endsWith);
    }
}
