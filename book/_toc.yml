format: jb-book
root: book/index
parts:
  - caption: Foundations
    numbered: 1
    chapters:
      - file: chapters/01-first-trend
      - file: chapters/02-moving-averages
  - caption: Primer
    chapters:
      - file: chapters/primer
  - caption: Symmetric filters
    numbered: 1
    chapters:
      - file: chapters/03-henderson
      - file: chapters/04-local-polynomials
      - file: chapters/05-suma
  - caption: The ends of the series
    numbered: 1
    chapters:
      - file: chapters/06-musgrave
      - file: chapters/07-cholette
      - file: chapters/08-proietti-luati
      - file: chapters/09-timeliness
      - file: chapters/10-one-problem
      - file: chapters/11-direct-filter
      - file: chapters/12-neighbours
  - caption: Real time
    numbered: 1
    chapters:
      - file: chapters/13-revisions
      - file: chapters/14-local-parameters
      - file: chapters/15-simulation
      - file: chapters/16-choosing
      - file: chapters/17-blend
      - file: chapters/18-league
      - file: chapters/19-probability
  - caption: Practice
    numbered: 1
    chapters:
      - file: chapters/20-shocks
      - file: chapters/21-uncertainty
      - file: chapters/22-seasonal-adjustment
      - file: chapters/23-own-series
  - caption: Look-up
    chapters:
      - file: book/paste
      - file: book/which-filter
      - file: book/methods
      - file: book/glossary
      - file: book/notation
      - file: chapters/appendix
      - file: book/from-x13
      - file: book/equivalents
      - file: book/reading-files
      - file: book/command-line
      - file: book/releases
      - file: book/api
        sections:
          - file: book/api/trends
          - file: book/api/seasonal
          - file: book/api/data
          - file: book/api/releases
          - file: book/api/real-time
          - file: book/api/choosing
          - file: book/api/weights
          - file: book/api/filters
          - file: book/api/design
          - file: book/api/figures
          - file: book/api/widgets
      - file: book/speed
      - file: book/teaching
      - file: book/bibliography
