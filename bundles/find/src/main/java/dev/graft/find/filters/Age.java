package dev.graft.find.filters;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("age")
@Help("Files whose time since the last change lies within bounds.")
public final class Age implements Strategy<Filter, Age.Parameters> {

    public record Parameters(
            @Range(min = 0) @Help("The least age, such as 30d.")
            Optional<Duration> min,

            @Range(min = 0) @Help("The greatest age, such as 2h.")
            Optional<Duration> max) {
        public Parameters {
            if (min.isPresent() && max.isPresent() && max.get().compareTo(min.get()) < 0) {
                throw new IllegalArgumentException("\"max\" must not be less than \"min\"");
            }
        }
    }

    @Override
    public Filter create(Parameters parameters) {
        return file -> {
            // Graft reuses a filter for as long as its parameters stay the same, so the clock is read here.
            Duration age = Duration.between(file.attributes().lastModifiedTime().toInstant(), Instant.now());
            return age.compareTo(parameters.min().orElse(age)) >= 0
                    && age.compareTo(parameters.max().orElse(age)) <= 0;
        };
    }
}
