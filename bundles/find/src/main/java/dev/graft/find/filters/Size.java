package dev.graft.find.filters;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("size")
@Help("Files whose size lies within bounds.")
public final class Size implements Strategy<Filter, Size.Parameters> {

    public record Parameters(
            @Default("0") @Range(min = 0) @Help("The fewest bytes.")
            long min,

            @Range(min = 0) @Help("The most bytes.") Optional<Long> max) {
        public Parameters {
            if (max.isPresent() && max.get() < min) {
                throw new IllegalArgumentException("\"max\" must not be less than \"min\"");
            }
        }
    }

    @Override
    public Filter create(Parameters parameters) {
        long max = parameters.max().orElse(Long.MAX_VALUE);
        return file -> parameters.min() <= file.attributes().size()
                && file.attributes().size() <= max;
    }
}
