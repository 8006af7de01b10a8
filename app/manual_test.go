package app_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	. "github.com/teleops/teleops/app/apptest"
	"github.com/teleops/teleops/billing/gateways"
)

func manualPages(t *testing.T) map[string]string {
	t.Helper()
	paths, err := filepath.Glob("../docs/*.md")
	require.NoError(t, err)
	pages := map[string]string{}
	for _, path := range append(paths, "../README.md") {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		pages[path] = string(text)
	}
	return pages
}

func blocksOf(page, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// The shell and TypeScript examples need the built binary, and run in e2e.
func TestTheManualsExamplesRun(t *testing.T) {
	t.Parallel()
	s, pages, ran := Start(t), manualPages(t), 0
	circle, vendor := s.As("circle"), s.As("vendor")
	vendor.GoLive(gateways.Razorpay)
	account := vendor.NewAccount()
	account.Subscribe(vendor.Sell("reports")["standard"])
	values := V{
		"account": account.ID, "invoice": account.Must("createInvoice", OneOff("100")), "cursor": nil,
		"project": circle.Create("createProject", V{"name": "From the manual"}), "site": circle.NewSite(), "model": circle.Model("PSU"),
		"subscriber": s.As("isp").First("subscribers"), "day": time.Now().In(India).Format(time.DateOnly), "item": s.SendToCrew(circle.NewTask(1)).Items[0],
	}
	readers := map[string][]string{
		"earnings": {"vendor"}, "gateways": {"vendor"}, "invoices": {"vendor"}, "notices": {"vendor"}, "settlement": {"vendor"}, "subscriptions": {"vendor"},
		"isp": {"isp"}, "radius": {"isp", "isp"}, "subscribers": {"subscriber"}, "oversight": {"operator", "circle"}, "sync": {"technician", "technician"},
	}
	for path, page := range pages {
		for i, example := range blocksOf(page, "graphql") {
			variables, reader := V{}, circle
			for _, name := range regexp.MustCompile(`\$(\w+):`).FindAllStringSubmatch(example, -1) {
				variables[name[1]] = values[name[1]]
			}
			if own := readers[strings.TrimSuffix(filepath.Base(path), ".md")]; own != nil {
				reader = s.As(own[i])
			}
			require.Empty(t, reader.Do(strings.Replace(example, `"demo"`, strconv.Quote(Password), 1), variables).Get("errors").Raw, path)
			ran++
		}
	}
	require.GreaterOrEqual(t, ran, 27)
	lists := blocksOf(pages["../docs/price-lists.md"], "yaml")
	require.Len(t, vendor.Sell(lists[0]), 1)
	require.Len(t, s.As("isp").Sell(lists[0]+regexp.MustCompile(`(?m)^`).ReplaceAllString(lists[1], "          ")), 1)
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	t.Parallel()
	pages, punctuation := manualPages(t), regexp.MustCompile(`[^\w\s#-]`)
	for path, page := range pages {
		for _, link := range regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`).FindAllStringSubmatch(page, -1) {
			target := path
			if link[1] != "" {
				target = filepath.Join(filepath.Dir(path), link[1])
			}
			_, err := os.Stat(target)
			require.NoError(t, err, path)
			headings := strings.ReplaceAll(punctuation.ReplaceAllString(strings.ToLower(pages[target]), ""), " ", "-")
			require.True(t, link[2] == "" || strings.Contains(headings, "#-"+link[2]+"\n"), "%s has %s", path, link[0])
		}
	}
}
