(** * The statements are not empty

    Their hypotheses can be met, and their conclusions can be false. This file is no part of an export. *)

From Certlll Require Import Models.

(** ** Four fair coins. Event v is that coins v and v+1 both show heads, so the events form a path. *)

Definition coins : space.
Proof. refine {| outcome := N; outcomes := below 16; weight _ := 1 # 16 |}; easy. Defined.
Definition two_heads (v : N) (tosses : outcome coins) : bool := N.testbit tosses v && N.testbit tosses (v + 1).
Definition path (p : Q) : system := graph [(0, 1); (1, 2)]%N (copies 3 p).

Example the_hypotheses_can_be_met : fits (path (1 # 4)) coins two_heads.
Proof.
  intros v inside. split; [now destruct inside as [<-|[<-|[<-|[]]]]|].
  intros others [distinct listed] distant.
  assert (opposite : forall u, In u others -> (u = 2 - v /\ v <> 1)%N).
  { intros u Hu. apply NoDup_cons_iff in distinct as [fresh _]. specialize (distant u Hu).
    destruct inside as [<-|[<-|[<-|[]]]], (listed u (or_intror Hu)) as [<-|[<-|[<-|[]]]]; easy. }
  destruct others as [|u [|w rest]].
  - now destruct inside as [<-|[<-|[<-|[]]]].
  - destruct (opposite u) as [-> ?]; [now left|]. now destruct inside as [<-|[<-|[<-|[]]]].
  - destruct (opposite u) as [-> _], (opposite w) as [-> _]; simpl; auto.
    apply NoDup_cons_iff in distinct as [_ [[] _]%NoDup_cons_iff]. now left.
Qed.

Example the_theorem_applies : 0 < Pr coins (none_of two_heads (below 3)).
Proof.
  refine (graph_avoidable _ _ _ _ _ the_hypotheses_can_be_met).
  apply (holds_sound (graph_model _ _) (Ratios (plans [Begin; Add 0; Add 1; Add 2]) [])). by_computing.
Qed.

Example its_conclusion_by_counting : Pr coins (none_of two_heads (below 3)) == 8 # 16.
Proof. easy. Qed.

Example the_edges_are_needed : ~ fits (graph [] (copies 3 (1 # 4))) coins two_heads.
Proof.
  intros fit. destruct (fit 0%N) as [_ independent]; [now left|].
  specialize (independent [1%N]). discriminate independent; [|easy].
  split; [now apply distinct_sound | intros u [<-|[<-|[]]]; simpl; auto].
Qed.

Example the_polynomial_of_the_path p : independence_polynomial (path p) (below 3) == 1 - 3 * p + p * p.
Proof. cbv -[Qplus Qmult Qopp Qminus Qeq]. ring. Qed.

(** ** Heads and tails of one coin cannot both be avoided *)

Example not_every_graph_is_avoidable : ~ avoidable (graph [(0, 1)]%N (copies 2 (1 # 2))).
Proof.
  intros avoid. specialize (avoid coins (fun v tosses => (tosses mod 2 =? v)%N)). discriminate avoid.
  intros v inside. split; [now destruct inside as [<-|[<-|[]]]|].
  intros [|u rest] [[fresh _]%NoDup_cons_iff listed] distant; [now destruct inside as [<-|[<-|[]]]|].
  specialize (distant u (in_eq _ _)). exfalso.
  destruct inside as [<-|[<-|[]]], (listed u (or_intror (in_eq _ _))) as [<-|[<-|[]]]; try easy; apply fresh, in_eq.
Qed.

(** ** Problems without a solution *)

Definition contradictory : list (list Z) := [[1; 2]; [1; -2]; [-1; 2]; [-1; -2]]%Z.

Example not_every_formula_is_satisfiable : ~ satisfiable contradictory.
Proof.
  intros [a satisfied].
  assert (clause : forall x y, In [x; y] contradictory ->
            a (variable_of x) = (if 0 <? x then 1%N else 0%N)%Z \/ a (variable_of y) = (if 0 <? y then 1%N else 0%N)%Z)
    by (intros x y (literal & [<-|[<-|[]]] & ?)%satisfied; auto).
  generalize (clause 1 2)%Z (clause 1 (-2))%Z (clause (-1) 2)%Z (clause (-1) (-2))%Z.
  cbv -[In]. simpl. intuition congruence.
Qed.

Example not_every_instance_is_solvable : ~ solvable (of_formula 2 contradictory).
Proof. intros [a ?%formula_solved]. apply not_every_formula_is_satisfiable. now exists a. Qed.

Example a_triangle_needs_three_colors : ~ colorable 2 [[0; 1]; [1; 2]; [0; 2]]%N.
Proof.
  intros (a & range & proper).
  assert (differ : forall x y, In [x; y] [[0; 1]; [1; 2]; [0; 2]]%N -> a x <> a y)
    by (intros x y (u & v & [<-|[<-|[]]] & [<-|[<-|[]]] & ?)%proper; congruence).
  assert (a 0 <> a 1 /\ a 1 <> a 2 /\ a 0 <> a 2)%N by (repeat split; apply differ; simpl; auto).
  generalize (range 0%N) (range 1%N) (range 2%N). lia.
Qed.
