package dev.graft.find.filters;

import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Strategy;
import dev.graft.find.api.Filter;
import org.osgi.service.component.annotations.Component;

@Component
@Name("not")
@Help("Files that another filter turns down.")
public final class Not implements Strategy<Filter, Not.Parameters> {

    public record Parameters(@Help("The filter to invert.") Filter of) {}

    @Override
    public Filter create(Parameters parameters) {
        return file -> !parameters.of().accepts(file);
    }
}
