package dev.graft.evolve.neuro;

import dev.graft.api.CommandException;
import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Name;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.evolve.api.Mutation;
import dev.graft.evolve.api.Problem;
import dev.graft.evolve.neuro.csv.DecimalMark;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

@Component
@Name("neural-network")
@Help("Evolves a network that tells a CSV file's label column from its columns of numbers.")
public final class NeuralNetwork implements Strategy<Problem, NeuralNetwork.Parameters> {
    public record Parameters(
            @Help("The CSV file to learn from.") Path data,

            @Help("The name of the column that holds each row's class.")
            String label,

            @Help("Columns not to learn from, such as a row number.")
            List<String> ignore,

            @Help("The decimal mark. By default, as the file's numbers show.")
            Optional<DecimalMark> decimal,

            @Default("0.3") @Range(min = 0.01, max = 0.9) @Help("The share of rows that only measure accuracy.")
            double holdOut,

            @Default("4") @Range(min = 0, max = 1000) @Help("The number of hidden neurons.")
            int hidden,

            @Default("0.001") @Range(min = 0, max = 1000) @Help("The cost of large weights, against overfitting.")
            double decay,

            @Default("gaussian") @Help("How weights change while no mutations are named.")
            Mutation weights,

            @Help("Where to save the best network, for the command classify.")
            Optional<Path> model) {}

    @Override
    public Problem create(Parameters parameters) {
        return random -> {
            Examples examples = Examples.read(parameters, random);
            parameters.model().ifPresent(model -> checkDestination(model, parameters.data()));
            return new Training(parameters, examples);
        };
    }

    private static void checkDestination(Path model, Path data) {
        String refusal = "the network cannot be saved as " + model + ": ";
        if (Files.isDirectory(model)
                || !Files.isDirectory(model.toAbsolutePath().resolveSibling("."))) {
            throw new CommandException(refusal + "name a file in a folder that exists");
        }
        try {
            if (Files.exists(model) && Files.isSameFile(model, data)) {
                throw new CommandException(refusal + "that is the data file");
            }
        } catch (IOException e) {
            throw new CommandException(refusal + e.getMessage(), e);
        }
    }
}
