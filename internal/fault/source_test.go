package fault_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/teleops/teleops/internal/fault"
)

const repository = "../.."

// use is one place in the source that makes a fault.
type use struct {
	place, folder    string
	reason, template string
	params           []string
}

// reasonPositions says which argument of each function is the reason. The template follows it.
var reasonPositions = map[string]int{
	"Because": 0, "New": 1, "Invalid": 1, "Add": 1, "At": 2, "OverLimit": 2, "Taken": 2,
}

// laterParams are added to a cause after it is made.
var laterParams = map[string][]string{"TENANT_CLOSED": {"status", "explanation"}}

var (
	reasonName = regexp.MustCompile(`^[A-Z][A-Z0-9]*(_[A-Z0-9]+)*$`)
	printfVerb = regexp.MustCompile(`%[.0-9]*[sdvqgf]\b`)
)

// usesInSource reads the repository's Go, and fails the test if a template does not fit its values.
func usesInSource(t *testing.T) (uses []use) {
	t.Helper()
	require.NoError(t, filepath.WalkDir(repository, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && slices.Contains([]string{"node_modules", "graph", "client", ".git"}, entry.Name()) {
			return fs.SkipDir
		}
		isGeneratedEntity := strings.HasPrefix(path, repository+"/ent/") && entry.Name() != "entities.go"
		if strings.HasSuffix(path, ".go") && !strings.HasSuffix(path, "_test.go") && !isGeneratedEntity {
			uses = append(uses, usesInFile(t, path)...)
		}
		return nil
	}))
	require.Greater(t, len(uses), 500)
	return uses
}

func usesInFile(t *testing.T, path string) (uses []use) {
	t.Helper()
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, path, nil, 0)
	require.NoError(t, err)
	folder := strings.TrimPrefix(filepath.Dir(path), repository+"/")
	waits := map[*ast.CallExpr]bool{} // The causes of RATE_LIMITED, which gain the parameter "seconds".
	ast.Inspect(file, func(node ast.Node) bool {
		if cause := causeOfWait(node); cause != nil {
			waits[cause] = true
		}
		call, isCall := node.(*ast.CallExpr)
		if !isCall {
			return true
		}
		at, makesFault := reasonPosition(call, file.Name.Name)
		if !makesFault {
			return true
		}
		found := use{place: positions.Position(call.Pos()).String(), folder: folder, reason: textOf(call.Args[at]), template: textOf(call.Args[at+1])}
		require.Regexp(t, reasonName, found.reason, "%s: the reason must be a literal in capitals", found.place)
		require.NotRegexp(t, printfVerb, found.template, "%s: name the values, as in {today}", found.place)
		if values := call.Args[at+2:]; len(values) > 0 {
			for _, match := range fault.Placeholder.FindAllStringSubmatch(found.template, -1) {
				found.params = append(found.params, match[1])
			}
			require.Len(t, found.params, len(values), "%s: each value needs one placeholder", found.place)
		}
		if waits[call] {
			found.params = append(found.params, "seconds")
		}
		found.params = append(found.params, laterParams[found.reason]...)
		uses = append(uses, found)
		return true
	})
	return uses
}

// reasonPosition recognises a call that makes a fault.
func reasonPosition(call *ast.CallExpr, packageName string) (int, bool) {
	var qualifier, name string
	switch function := call.Fun.(type) {
	case *ast.Ident:
		qualifier, name = packageName, function.Name
	case *ast.SelectorExpr:
		name = function.Sel.Name
		if ident, ok := function.X.(*ast.Ident); ok {
			qualifier = ident.Name
		}
	}
	at, isKnown := reasonPositions[name]
	if !isKnown || len(call.Args) < at+2 {
		return 0, false
	}
	if ident, ok := call.Args[at].(*ast.Ident); ok && ident.Name == "reason" {
		return 0, false // It passes on its caller's.
	}
	if name == "Add" {
		return at, textOf(call.Args[at]) != ""
	}
	return at, qualifier == "fault" || qualifier == "store" && name == "Taken"
}

// causeOfWait returns the cause in a call of TooOften, or in the Refusal of a store.Limit.
func causeOfWait(node ast.Node) *ast.CallExpr {
	var cause ast.Expr
	switch node := node.(type) {
	case *ast.KeyValueExpr:
		if key, ok := node.Key.(*ast.Ident); ok && key.Name == "Refusal" {
			cause = node.Value
		}
	case *ast.CallExpr:
		if function, ok := node.Fun.(*ast.SelectorExpr); ok && function.Sel.Name == "TooOften" {
			cause = node.Args[1]
		}
	}
	call, _ := cause.(*ast.CallExpr)
	return call
}

// textOf returns "" for anything but a literal string.
func textOf(expression ast.Expr) string {
	literal, ok := expression.(*ast.BasicLit)
	if !ok {
		return ""
	}
	text, _ := strconv.Unquote(literal.Value)
	return text
}
