package api

import (
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/teleops/teleops/internal/idempotency"

	"github.com/99designs/gqlgen/graphql"
	"github.com/vektah/gqlparser/v2/ast"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/graph"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/limits"
	"github.com/teleops/teleops/internal/origin"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/store"
)

// trait sets a mutation apart from the usual: one transaction, for a caller, with all ids checked.
type trait int

const (
	// public needs no caller.
	public trait = 1 << iota
	// hashes takes a password. It opens its own transaction, so that no connection is held while it
	// waits its turn and a wrong guess is counted though it fails.
	hashes
	// ownIDs takes the id of a row that the caller need not be able to read, and checks it by itself.
	ownIDs
	// ownTransactions does slow work before it opens one, or has one for each part that may fail alone.
	ownTransactions
	// pastLock takes evidence, which a tenant that is locked for want of payment can still send if it was captured before.
	pastLock
	// lengthy would lose too much work if it started again, so it keeps its connection while it waits for a lock.
	lengthy
)

var traits = map[string]trait{
	"login": public | hashes, "register": public | hashes, "resetPassword": public | hashes, "acceptInvitation": public | hashes,
	"loginBrowser": public | hashes, "refreshBrowser": public, "logoutBrowser": public,
	"refreshTokens": public, "verifyEmail": public, "resendVerificationEmail": public, "requestPasswordReset": public, "declineVendorInvitation": public,
	"confirmEmailChange": public, "changeEmail": hashes, "replaceRecoveryCodes": hashes,
	"changePassword": hashes, "beginTOTP": hashes, "enableTOTP": hashes, "disableTOTP": hashes,
	"uploadPhoto": ownTransactions | pastLock, "pushOperations": ownIDs | ownTransactions, "verifyEquipment": pastLock,
	"recordUsage": ownIDs, "recordDailyUsage": ownIDs, "spendCredits": ownIDs, "decidePayments": ownTransactions, "previewImport": ownTransactions, "startImport": ownTransactions,
	"importSites": lengthy, "importInventory": lengthy, "importSubscribers": lengthy,
	"startCheckout": ownTransactions, "refreshCheckout": ownTransactions, "checkPaymentGateway": ownTransactions, "reissueInvoices": ownTransactions,
}

// mutationCost allows about fifty mutations in a request, and one guess at a password.
func mutationCost(field string) int {
	if traits[field]&hashes != 0 {
		return limits.MaxCost * 3 / 5
	}
	return limits.MaxCost / 51
}

// resolveMutationField gives each root field a transaction of its own. The fields of its
// answer are read after the commit, so a failure there undoes nothing.
func (e *Executor) resolveMutationField(ctx context.Context, next graphql.Resolver) (any, error) {
	field := graphql.GetFieldContext(ctx)
	if field.Object != "Mutation" {
		return next(ctx)
	}
	name := field.Field.Name
	if ctx = origin.WithOperation(ctx, name); traits[name]&public != 0 {
		return next(viewer.With(ctx, nil))
	}
	v, err := viewer.RequireAnyone(ctx)
	switch {
	case err != nil:
		return nil, err
	case v.Inspecting:
		return nil, fault.New(fault.Forbidden, "INSPECTION_READ_ONLY", "an operator who inspects a tenant can only read")
	case traits[name]&hashes != 0:
		return next(ctx)
	}
	ctx = idempotency.With(ctx, idempotency.Request{Schema: graph.Schema(), Field: field.Field.Field, Variables: graphql.GetOperationContext(ctx).Variables})
	if traits[name]&lengthy == 0 {
		ctx = store.Restartable(ctx)
	}
	run := func(ctx context.Context) (any, error) {
		if err := rewindFiles(graphql.GetOperationContext(ctx).Variables); err != nil {
			return nil, fmt.Errorf("rewind the request's files: %w", err)
		}
		if traits[name]&ownIDs == 0 {
			checking := ctx
			if traits[name]&pastLock != 0 {
				checking = viewer.PastLock(ctx)
			}
			if err := e.checkIDs(checking, field.Field.Field); err != nil {
				return nil, err
			}
		}
		return next(ctx)
	}
	if traits[name]&ownTransactions != 0 {
		return run(ctx)
	}
	return store.Atomic(ctx, e.db, run)
}

// rewindFiles lets a mutation that starts again read its files again.
func rewindFiles(value any) error {
	var inner []any
	switch value := value.(type) {
	case graphql.Upload:
		_, err := value.File.Seek(0, io.SeekStart)
		return err
	case map[string]any:
		inner = slices.Collect(maps.Values(value))
	case []any:
		inner = value
	}
	for _, item := range inner {
		if err := rewindFiles(item); err != nil {
			return err
		}
	}
	return nil
}

// checkIDs refuses any id, wherever it is in the arguments, of a row that the caller may not
// read. A foreign key would take another tenant's row as gladly as one's own.
func (e *Executor) checkIDs(ctx context.Context, field *ast.Field) error {
	paths := idPaths{}
	paths.collectArguments(field, graphql.GetOperationContext(ctx).Variables)
	ids := slices.Sorted(maps.Keys(paths))
	rows, err := e.db.Noders(ctx, ids)
	if err != nil {
		return err
	}
	var faults fault.Fields
	for i, row := range rows {
		if row == nil {
			faults.AddError(insideInput(paths[ids[i]]), whyNotFound(ctx, ids[i]))
		}
	}
	if faults != nil {
		return faults.As(fault.NotFound)
	}
	return nil
}

// whyNotFound goes by the kind of id alone, so it tells nothing of the row.
func whyNotFound(ctx context.Context, id string) error {
	entity := ent.EntityOf(id)
	if entity == nil || len(entity.Rule.Read.Permissions) == 0 || viewer.From(ctx).IsCustomer() || viewer.From(ctx).Can(entity.Rule.Read.Permissions...) {
		return fault.Because("ID_NOT_FOUND", "was not found")
	}
	return fault.Because("ID_NEEDS_PERMISSION", "was not found: to name any {record}, you need the {permission} permission", entity.Noun, entity.Rule.Read.Permissions[0])
}

func insideInput(path string) string { return strings.TrimPrefix(path, "input.") }

// idPaths has the first place where each id stands.
type idPaths map[string]string

func (p idPaths) collectArguments(field *ast.Field, variables map[string]any) {
	arguments := field.ArgumentMap(variables)
	for _, argument := range field.Definition.Arguments {
		p.collect(argument.Name, argument.Type, arguments[argument.Name])
	}
}

func (p idPaths) collect(path string, of *ast.Type, value any) {
	switch {
	case value == nil:
	case of.Elem != nil:
		for i, item := range graphql.CoerceList(value) {
			p.collect(fmt.Sprintf("%s.%d", path, i), of.Elem, item)
		}
	case of.NamedType == "ID":
		if id := fmt.Sprint(value); p[id] == "" {
			p[id] = path
		}
	default:
		object, _ := value.(map[string]any)
		for _, field := range graph.Schema().Types[of.NamedType].Fields {
			p.collect(path+"."+field.Name, field.Type, object[field.Name])
		}
	}
}
