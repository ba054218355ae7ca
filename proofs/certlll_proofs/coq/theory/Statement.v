(** * What the theorems mean

    These definitions are all that a reader must believe. Events, variables, values, vertices and colors are
    numbered from 0. [N] is the natural numbers, [Z] the integers, and [Q] the rationals, with equality [==]. *)

From Coq Require Import Bool List NArith ZArith QArith.
Import ListNotations.
Open Scope Q_scope.

Definition sum {A} (f : A -> Q) (l : list A) : Q := fold_right (fun x rest => f x + rest) 0 l.
Definition product {A} (f : A -> Q) (l : list A) : Q := fold_right (fun x rest => f x * rest) 1 l.
Definition indicator (b : bool) : Q := if b then 1 else 0.
Definition size {A} (l : list A) : N := N.of_nat (length l).
Definition copies {A} (n : N) (x : A) : list A := repeat x (N.to_nat n).
Definition entry {A} (default : A) (l : list A) (i : N) : A := nth (N.to_nat i) l default.
Fixpoint count_from (first : N) (n : nat) : list N :=
  match n with O => [] | S n' => first :: count_from (N.succ first) n' end.
Definition below (n : N) : list N := count_from 0 (N.to_nat n). (* 0, 1, ..., n-1 *)

(** ** Dependency graphs, and Shearer's criterion *)

Record system := { count : N; adjacent : N -> N -> bool; probability : N -> Q }.

(** An event for each entry of [p]. Edges have no direction. *)
Definition graph (edges : list (N * N)) (p : list Q) : system :=
  let listed u v := existsb (fun edge => (fst edge =? u)%N && (snd edge =? v)%N) edges in
  {| count := size p; adjacent u v := listed u v || listed v u; probability := entry 0 p |}.

Definition scaled (factor : Q) (G : system) : system :=
  {| count := count G; adjacent := adjacent G; probability v := factor * probability G v |}.
Definition with_probabilities (p : list Q) (G : system) : system :=
  {| count := count G; adjacent := adjacent G; probability := entry 0 p |}.

Fixpoint stable_subsets (G : system) (events : list N) : list (list N) :=
  match events with
  | [] => [[]]
  | v :: rest => let others := stable_subsets G rest in
                 others ++ map (cons v) (filter (forallb (fun u => negb (adjacent G v u))) others)
  end.

(** Z(events): the independence polynomial at minus the probabilities. *)
Definition independence_polynomial (G : system) (events : list N) : Q :=
  sum (product (fun v => - probability G v)) (stable_subsets G events).

Definition set_of_events (G : system) (events : list N) : Prop :=
  NoDup events /\ incl events (below (count G)).
Definition shearer_holds (G : system) : Prop :=
  forall events, set_of_events G events -> 0 < independence_polynomial G events.
Definition shearer_fails_on (G : system) (events : list N) : Prop :=
  set_of_events G events /\ independence_polynomial G events <= 0.

(** ** Finite probability spaces *)

Record space := {
  outcome : Type;
  outcomes : list outcome;
  weight : outcome -> Q;
  weights_are_not_negative : forall o, 0 <= weight o;
  weights_sum_to_one : sum weight outcomes == 1 }.

Definition Pr (s : space) (event : outcome s -> bool) : Q :=
  sum (fun o => weight s o * indicator (event o)) (outcomes s).
Definition none_of {O} (A : N -> O -> bool) (events : list N) (o : O) : bool :=
  forallb (fun v => negb (A v o)) events.

(** Each event [A v] has at most its probability, and is independent of the events that are not adjacent to it. *)
Definition fits (G : system) (s : space) (A : N -> outcome s -> bool) : Prop :=
  forall v, In v (below (count G)) ->
    Pr s (A v) <= probability G v /\
    forall others, set_of_events G (v :: others) -> (forall u, In u others -> adjacent G v u = false) ->
      Pr s (fun o => A v o && none_of A others o) == Pr s (A v) * Pr s (none_of A others).

Definition avoidable (G : system) : Prop :=
  forall s A, fits G s A -> 0 < Pr s (none_of A (below (count G))).

(** ** Instances: independent variables, and bad events on them *)

Inductive distribution := Uniform (values : positive) | Biased (chances : list Q).
Inductive event :=
  | Forbidden (pairs : list (N * N))                (* each listed variable has the value beside it *)
  | Table (scope : list N) (rows : list (list N))   (* the values of the variables form one of the rows *)
  | AllEqual (scope : list N).
Record instance := { variables : list distribution; bad : list event }.

Definition values (d : distribution) : list N :=
  match d with Uniform n => below (Npos n) | Biased chances => below (size chances) end.
Definition mass (d : distribution) (c : N) : Q :=
  match d with Uniform n => if (c <? Npos n)%N then 1 # n else 0 | Biased chances => entry 0 chances c end.
Definition law (I : instance) : N -> distribution := entry (Uniform 1) (variables I).

Definition assignment := N -> N.
Definition listed (l : list N) : assignment := entry 0%N l.
Definition occurs (e : event) (a : assignment) : bool :=
  match e with
  | Forbidden pairs => forallb (fun pair => (a (fst pair) =? snd pair)%N) pairs
  | Table scope rows => if in_dec (list_eq_dec N.eq_dec) (map a scope) rows then true else false
  | AllEqual scope => forallb (fun x => (a x =? a (hd 0 scope))%N) scope
  end.

Definition solves (I : instance) (a : assignment) : Prop :=
  (forall x, 0 < mass (law I x) (a x)) /\ forall e, In e (bad I) -> occurs e a = false.
Definition solvable (I : instance) : Prop := exists a, solves I a.

(** ** The dependency graphs of an instance *)

Definition scope (e : event) : list N :=
  match e with Forbidden pairs => map fst pairs | Table scope _ => scope | AllEqual scope => scope end.
Definition update (a : assignment) (x c : N) : assignment := fun y => if (y =? x)%N then c else a y.

(** The mean of [f] when the variables [xs] are drawn independently. *)
Fixpoint mean (laws : N -> distribution) (xs : list N) (f : assignment -> Q) : Q :=
  match xs with
  | [] => f (fun _ => 0%N)
  | x :: rest => sum (fun c => mass (laws x) c * mean laws rest (fun a => f (update a x c))) (values (laws x))
  end.

Definition share (e f : event) : bool := existsb (fun x => existsb (N.eqb x) (scope f)) (scope e).
Definition disagree (e f : event) : bool :=
  match e, f with
  | Forbidden r, Forbidden s =>
      existsb (fun x => existsb (fun y => (fst x =? fst y)%N && negb (snd x =? snd y)%N) s) r
  | _, _ => share e f
  end.

(** [dependency share] is the ordinary graph, and [dependency disagree] the lopsided one. *)
Definition dependency (related : event -> event -> bool) (I : instance) : system :=
  let number := entry (Table [] []) (bad I) in
  {| count := size (bad I);
     adjacent u v := related (number u) (number v);
     probability v := mean (law I) (scope (number v)) (fun a => indicator (occurs (number v) a)) |}.

(** ** Formulas. As in DIMACS, the literal k says that variable k-1 is 1, and -k that it is 0. *)

Definition variable_of (literal : Z) : N := N.pred (Z.abs_N literal).
Definition satisfies (clauses : list (list Z)) (a : assignment) : Prop :=
  forall clause, In clause clauses ->
    exists literal, In literal clause /\ a (variable_of literal) = if (0 <? literal)%Z then 1%N else 0%N.
Definition satisfiable (clauses : list (list Z)) : Prop := exists a, satisfies clauses a.

Definition of_formula (n : N) (clauses : list (list Z)) : instance :=
  let falsify literal := (variable_of literal, if (0 <? literal)%Z then 0%N else 1%N) in
  {| variables := copies n (Uniform 2); bad := map (fun clause => Forbidden (map falsify clause)) clauses |}.

(** ** Colorings of hypergraphs *)

Definition colors_properly (colors : positive) (edges : list (list N)) (a : assignment) : Prop :=
  (forall v, (a v < Npos colors)%N) /\
  forall edge, In edge edges -> exists u v, In u edge /\ In v edge /\ a u <> a v.
Definition colorable (colors : positive) (edges : list (list N)) : Prop :=
  exists a, colors_properly colors edges a.

Definition of_hypergraph (n : N) (colors : positive) (edges : list (list N)) : instance :=
  {| variables := copies n (Uniform colors); bad := map AllEqual edges |}.
