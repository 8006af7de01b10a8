package tenancy

import (
	"context"

	"github.com/teleops/teleops/internal/actions"
	"github.com/teleops/teleops/internal/relay"
)

// A record's state is the record with whatever else its table of actions needs to know. A
// stateLoader returns that of any number of records, by their ids, in a fixed number of statements.
type stateLoader[Row, State any] func(ctx context.Context, rows []Row) (map[string]State, error)

// availableActions answers for one row of a list, and loads the states of the whole list once.
func availableActions[Row relay.Row[Row], State any](ctx context.Context, table actions.Table[State], row Row, load stateLoader[Row, State]) ([]string, error) {
	if !actions.MayMutate(ctx) {
		return []string{}, nil
	}
	states, err := relay.Shared(ctx, row, "action states", load)
	if err != nil {
		return nil, err
	}
	return table.Available(ctx, states[row.NodeID()])
}

// requireAction refuses a mutation that the table does not allow on a locked row. It returns the row's state.
func requireAction[Row relay.Row[Row], State any](ctx context.Context, table actions.Table[State], mutation string, row Row, load stateLoader[Row, State]) (State, error) {
	states, err := load(ctx, []Row{row})
	state := states[row.NodeID()]
	if err != nil {
		return state, err
	}
	return state, table.Require(ctx, mutation, state)
}

func idsOf[Row relay.Row[Row]](rows []Row) []string { return relay.Distinct(rows, Row.NodeID) }
