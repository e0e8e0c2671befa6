(** The steps of a term as a list, so that "the worst scheduler" is a finite maximum. *)
From Coq Require Import List Arith QArith Lia Lqa Bool.
From Surely Require Import Spec Base.Lists Base.Numbers Base.Terms.
Import ListNotations.

Section Moves.
Variable R : system.

Definition is_innermost : bool := match strategy R with Innermost => true | Full => false end.
(** The rule with a number. Beyond the last there is none that could be well formed. *)
Definition rule_at (i : nat) : rule := nth i (rules R) {| lhs := Var 0; branches := []; cost := 0 |}.
Definition is_free (r : rule) : bool := Qeq_bool (cost r) 0.

Definition is_redex (t : term) : bool :=
  existsb (fun r => if matcher (lhs r) t then true else false) (rules R).
Fixpoint is_normal (t : term) : bool :=
  negb (is_redex t) && match t with Var _ => true | Fun _ ts => forallb is_normal ts end.
(** Argument normal form. *)
Definition is_anf (t : term) : bool := forallb is_normal (arguments t).

(** A move is the number of a rule, and the terms after a step with it. *)
Definition root_moves (t : term) : list (nat * dist) :=
  if is_innermost && negb (is_anf t) then [] else
  flat_map (fun '(i, r) => match matcher (lhs r) t with
    | Some s => [(i, map_dist (subst s) (branches r))] | None => [] end) (enumerate (rules R)).

Definition moves_below (moves : term -> list (nat * dist)) (f : nat) :=
  fix go (ls ts : list term) : list (nat * dist) :=
  match ts with
  | [] => []
  | t :: rs => map (fun '(i, d) => (i, map_dist (fun u => Fun f (ls ++ u :: rs)) d)) (moves t) ++
               go (ls ++ [t]) rs
  end.

Fixpoint moves (t : term) : list (nat * dist) :=
  root_moves t ++ match t with Var _ => [] | Fun f ts => moves_below moves f [] ts end.

(** [Spec.step], with the number of the rule in place of its cost. *)
Inductive move : term -> nat -> dist -> Prop :=
| move_root i r s t : nth_error (rules R) i = Some r -> t = subst s (lhs r) ->
    (is_innermost = true -> is_anf t = true) -> move t i (map_dist (subst s) (branches r))
| move_below f ls t rs i d : move t i d ->
    move (Fun f (ls ++ t :: rs)) i (map_dist (fun u => Fun f (ls ++ u :: rs)) d).

(** Some branch of some step leads from [t] to [u]. *)
Definition rewrites (t u : term) := exists i d p, move t i d /\ In (p, u) d.
Inductive reaches : term -> term -> Prop :=
| reaches_refl t : reaches t t
| reaches_step t u v : rewrites t u -> reaches u v -> reaches t v.

(** The largest expected sum of the prices of the next [n] steps. *)
Fixpoint worst_cost (price : rule -> Q) (n : nat) (t : term) : Q :=
  match n with
  | O => 0
  | S n' => maximum (fun m => price (rule_at (fst m)) + expect (snd m) (worst_cost price n')) (moves t)
  end.

(** The largest probability that at least [k] of the next [n] steps are counted. *)
Fixpoint worst_chance (k n : nat) (t : term) : Q :=
  match k, n with
  | O, _ => 1
  | _, O => 0
  | S k', S n' => maximum (fun m =>
      expect (snd m) (worst_chance (if is_free (rule_at (fst m)) then k else k') n')) (moves t)
  end.

(** * Normal forms *)

Lemma rule_at_nth i r : nth_error (rules R) i = Some r -> rule_at i = r.
Proof using. apply nth_error_nth. Qed.

Lemma is_redex_iff t : is_redex t = true <-> redex R t.
Proof using.
  unfold is_redex. rewrite existsb_exists. split.
  - intros (r & Hr & H). destruct (matcher (lhs r) t) as [s |] eqn:E; [| easy].
    exists r, s. auto using matcher_sound.
  - intros (r & s & Hr & ->). exists r. now destruct (matcher_complete s (lhs r)) as (s' & -> & _).
Qed.

Lemma is_normal_eq t : is_normal t = negb (is_redex t) && is_anf t.
Proof using. now destruct t. Qed.

Lemma is_normal_iff t : is_normal t = true <-> normal_form R t.
Proof using.
  induction t as [x | f ts IH] using term_induction; cbn [is_normal];
    rewrite andb_true_iff, negb_true_iff, <- not_true_iff_false, is_redex_iff.
  - split; [now intros [H _] u [<- | []] | auto using subterms_self].
  - rewrite forallb_forall. split.
    + intros [Hroot H] u [-> | (t & Ht & Hu)]%in_subterms_fun; [assumption |].
      now apply (proj1 (IH t Ht) (H t Ht)).
    + intros H. split; [apply H, subterms_self |].
      intros t Ht. apply IH; [assumption |]. intros u Hu. eauto using subterms_argument.
Qed.

Lemma is_anf_iff t : is_anf t = true <-> Forall (normal_form R) (arguments t).
Proof using.
  unfold is_anf. rewrite forallb_forall, Forall_forall. now setoid_rewrite is_normal_iff.
Qed.

Lemma normal_anf t : is_normal t = true -> is_anf t = true.
Proof using. rewrite is_normal_eq. now intros [_ H]%andb_true_iff. Qed.

Lemma normal_subterm t u : is_normal t = true -> In u (subterms t) -> is_normal u = true.
Proof using. rewrite !is_normal_iff. intros H Hu v Hv. eauto using subterms_trans. Qed.

(** A match in ANF binds normal forms. *)
Lemma anf_binds_normal s l x : (forall y, l <> Var y) -> is_anf (subst s l) = true ->
  In x (variables l) -> is_normal (s x) = true.
Proof using.
  destruct l as [y | f ts]; intros Hl; [now destruct (Hl y) |]. unfold is_anf. simpl.
  rewrite forallb_forall. intros H (t & Ht & Hx%in_variables)%in_flat_map.
  eapply normal_subterm; [apply H, in_map, Ht | exact (subterms_subst s _ _ Hx)].
Qed.

(** * Moves *)

Lemma move_step t i d : move t i d -> step R t (cost (rule_at i)) d.
Proof using.
  induction 1 as [i r s t Hr Ht Hanf |]; [| now constructor].
  rewrite (rule_at_nth i r Hr). apply step_root; eauto using nth_error_In.
  intros E. apply is_anf_iff, Hanf. unfold is_innermost. now rewrite E.
Qed.

Lemma step_move t c d : step R t c d -> exists i, move t i d /\ c = cost (rule_at i).
Proof using.
  induction 1 as [r s t [i Hr]%In_nth_error Ht Hanf | f ls t rs c d _ (i & H & E)].
  - exists i. rewrite (rule_at_nth i r Hr). split; [| reflexivity]. apply move_root; auto.
    unfold is_innermost. intros E. apply is_anf_iff, Hanf. now destruct (strategy R).
  - exists i. split; [now constructor | assumption].
Qed.

Lemma move_rule t i d : move t i d -> nth_error (rules R) i = Some (rule_at i).
Proof using. induction 1 as [i r s t Hr |]; [now rewrite (rule_at_nth i r Hr) | assumption]. Qed.

Lemma move_not_normal t i d : move t i d -> is_normal t = false.
Proof using.
  intros H. apply not_true_iff_false. rewrite is_normal_iff.
  induction H as [i r s t Hr Ht _ | f ls t rs i d _ IH]; intros Hnf.
  - apply (Hnf t (subterms_self t)). exists r, s. eauto using nth_error_In.
  - apply IH. intros u Hu. apply Hnf. eauto using subterms_argument, in_elt.
Qed.

(** A move from a term in ANF is at the root. *)
Lemma move_at_root t i d : move t i d -> is_anf t = true ->
  exists r s, nth_error (rules R) i = Some r /\ t = subst s (lhs r) /\
              d = map_dist (subst s) (branches r).
Proof using.
  intros [i' r s t' Hr Ht _ | f ls u rs i' d' H%move_not_normal] Hanf; [eauto |].
  unfold is_anf in Hanf. rewrite forallb_forall in Hanf. rewrite Hanf in H; [easy | apply in_elt].
Qed.

(** An innermost move from any other term is in an argument. *)
Lemma move_in_argument t i d : is_innermost = true -> move t i d -> is_anf t = false ->
  exists f ls u rs d', t = Fun f (ls ++ u :: rs) /\ move u i d' /\
                       d = map_dist (fun v => Fun f (ls ++ v :: rs)) d'.
Proof using.
  intros Hin [i' r s t' _ _ H | f ls u rs i' d' H] Hanf; [now rewrite H in Hanf | eauto 8].
Qed.

Lemma progress t : is_normal t = false -> exists i d, move t i d.
Proof using.
  assert (Hroot : forall u, is_anf u = true -> is_normal u = false -> exists i d, move u i d).
  { intros u Hanf. rewrite is_normal_eq, Hanf, andb_true_r, negb_false_iff, is_redex_iff.
    intros (r & s & [i Hr]%In_nth_error & E). do 2 eexists. now apply (move_root i r s). }
  induction t as [x | f ts IH] using term_induction; [now apply Hroot |].
  destruct (find (fun t => negb (is_normal t)) ts) as [t |] eqn:E.
  - apply find_some in E as [Ht H%negb_true_iff]. destruct (IH t Ht H) as (i & d & Hm).
    apply in_split in Ht as (ls & rs & ->). intros _. do 2 eexists. apply move_below, Hm.
  - apply Hroot, forallb_forall. intros t Ht. apply negb_false_iff, (find_none _ _ E t Ht).
Qed.

Lemma reaches_trans t u v : reaches t u -> reaches u v -> reaches t v.
Proof using. induction 1; eauto using reaches. Qed.

Lemma reaches_move t i d p u : move t i d -> In (p, u) d -> reaches t u.
Proof using. intros. eapply reaches_step; [exists i, d, p; eauto | constructor]. Qed.

Lemma reaches_below f ls rs t u :
  reaches t u -> reaches (Fun f (ls ++ t :: rs)) (Fun f (ls ++ u :: rs)).
Proof using.
  induction 1 as [| t u v (i & d & p & Hm & Hu) _ IH]; [constructor |].
  eapply reaches_trans; [| exact IH].
  eapply reaches_move; [apply move_below, Hm | apply in_map_dist; eauto].
Qed.

Lemma in_moves_below g f i d ts : forall before, In (i, d) (moves_below g f before ts) <->
  exists ls t rs d', ts = ls ++ t :: rs /\ In (i, d') (g t) /\
                     d = map_dist (fun u => Fun f ((before ++ ls) ++ u :: rs)) d'.
Proof using.
  induction ts as [|t ts IH]; intros before; simpl.
  - split; [easy | now intros ([|] & ? & ? & ? & ? & _)].
  - rewrite in_app_iff, in_map_iff, IH. split.
    + intros [([j d'] & [= -> <-] & H) | (ls & u & rs & d' & -> & H & ->)].
      * exists [], t, ts, d'. now rewrite app_nil_r.
      * exists (t :: ls), u, rs, d'. now rewrite <- (app_assoc before [t]).
    + intros ([|l ls] & u & rs & d' & [= -> ->] & H & ->).
      * left. exists (i, d'). now rewrite app_nil_r.
      * right. exists ls, u, rs, d'. now rewrite <- (app_assoc before [l]).
Qed.

Lemma moves_eq t :
  moves t = root_moves t ++ match t with Var _ => [] | Fun f ts => moves_below moves f [] ts end.
Proof using. now destruct t. Qed.

Lemma moves_move t : forall i d, In (i, d) (moves t) -> move t i d.
Proof using.
  assert (Hroot : forall u i d, In (i, d) (root_moves u) -> move u i d).
  { unfold root_moves. intros u i d. destruct (_ && _) eqn:Hanf; [easy |].
    intros ([j r] & Hr%in_enumerate & H)%in_flat_map.
    destruct (matcher (lhs r) u) as [s |] eqn:E; [| easy]. destruct H as [[= -> <-] | []].
    apply move_root; auto using matcher_sound. intros Hin. rewrite Hin in Hanf. now apply negb_false_iff. }
  induction t as [x | f ts IH] using term_induction; intros i d; rewrite moves_eq;
    intros [H | H]%in_app_or; auto; [easy |].
  apply in_moves_below in H as (ls & t & rs & d' & -> & H & ->). apply move_below, IH, H. apply in_elt.
Qed.

Hypothesis Hwf : wf_system R.

Lemma branch_variables r p t : In r (rules R) -> In (p, t) (branches r) ->
  incl (variables t) (variables (lhs r)).
Proof using Hwf. intros Hr Ht x. rewrite !in_variables. now apply (Hwf r Hr) with (p := p). Qed.

Lemma lhs_not_variable r : In r (rules R) -> forall x, lhs r <> Var x.
Proof using Hwf. intros Hr. apply (Hwf r Hr). Qed.

Lemma branches_dist r : In r (rules R) -> is_dist (branches r).
Proof using Hwf.
  intros Hr. destruct (Hwf r Hr) as (_ & _ & _ & Hsum & H).
  split; [intros p t Ht; apply (H p t Ht) | now rewrite <- mean_expect].
Qed.

Lemma branches_agree r s s' : In r (rules R) -> subst s (lhs r) = subst s' (lhs r) ->
  map_dist (subst s) (branches r) = map_dist (subst s') (branches r).
Proof using Hwf.
  intros Hr E. apply map_ext_in. intros [p t] Ht. f_equal. apply subst_agree.
  intros x Hx. apply (proj1 (subst_agree _ _ _) E). eapply branch_variables; eauto.
Qed.

Lemma in_moves t i d : In (i, d) (moves t) <-> move t i d.
Proof using Hwf.
  split; [apply moves_move |].
  induction 1 as [i r s t Hr Ht Hanf | f ls t rs i d _ IH]; rewrite moves_eq; apply in_or_app.
  - left. unfold root_moves. replace (_ && _) with false
      by (destruct is_innermost; [now rewrite Hanf | reflexivity]).
    apply in_flat_map. exists (i, r). split; [now apply in_enumerate |]. subst t.
    destruct (matcher_complete s (lhs r)) as (s' & -> & E%subst_agree). left. f_equal.
    eauto using branches_agree, nth_error_In.
  - right. apply in_moves_below. now exists ls, t, rs, d.
Qed.

Lemma move_dist t i d : move t i d -> is_dist d.
Proof using Hwf. induction 1; apply is_dist_map; eauto using branches_dist, nth_error_In. Qed.

Lemma variable_normal x : is_normal (Var x) = true.
Proof using Hwf.
  apply is_normal_iff. intros u [<- | []] (r & s & Hr & E).
  destruct (lhs r) eqn:El; [now apply (lhs_not_variable r Hr) in El | easy].
Qed.

(** The two ways to use a maximum over the moves of a term. *)
Lemma best_move_le (F : nat * dist -> Q) t q :
  0 <= q -> (forall i d, move t i d -> F (i, d) <= q) -> maximum F (moves t) <= q.
Proof using. intros Hq H. apply maximum_le; [assumption |]. intros [i d] Hm%moves_move. auto. Qed.

Lemma le_best_move (F : nat * dist -> Q) t i d : move t i d -> F (i, d) <= maximum F (moves t).
Proof using Hwf. intros H. now apply le_maximum, in_moves. Qed.

(** * The worst cost *)

Lemma worst_cost_nonneg price n t : 0 <= worst_cost price n t.
Proof using. destruct n; [apply Qle_refl | apply maximum_nonneg]. Qed.

Lemma worst_cost_move price n t i d : move t i d ->
  price (rule_at i) + expect d (worst_cost price n) <= worst_cost price (S n) t.
Proof using Hwf. exact (le_best_move _ t i d). Qed.

Lemma worst_cost_mono price m : forall n t, (m <= n)%nat -> worst_cost price m t <= worst_cost price n t.
Proof using Hwf.
  induction m as [|m IH]; intros n t Hle; [apply worst_cost_nonneg |].
  destruct n as [|n]; [lia |]. apply maximum_mono. intros [i d] Hm%moves_move%move_dist.
  apply Qplus_le_r, expect_le; [assumption |]. intros. apply IH. lia.
Qed.

(** Lemma 1 of docs/semantics.md. The potential is [Phi] on [domain], and infinite elsewhere. *)
Lemma potential_bounds_cost price (domain : term -> Prop) (Phi : term -> Q) :
  (forall t, domain t -> 0 <= Phi t) ->
  (forall t i d, domain t -> move t i d ->
     (forall p u, In (p, u) d -> domain u) /\ price (rule_at i) + expect d Phi <= Phi t) ->
  forall n t, domain t -> worst_cost price n t <= Phi t.
Proof using Hwf.
  intros Hpos Hstep n. induction n as [|n IH]; intros t Ht; [simpl; auto |].
  apply best_move_le; [auto |]. intros i d Hm. destruct (Hstep t i d Ht Hm) as [Hdomain Hle].
  eapply Qle_trans; [| exact Hle]. apply Qplus_le_r, expect_le; eauto using move_dist.
Qed.

Lemma worst_chance_range n : forall k t, 0 <= worst_chance k n t <= 1.
Proof using Hwf.
  induction n as [|n IH]; intros [|k] t; cbn [worst_chance]; try lra.
  split; [apply maximum_nonneg |]. apply best_move_le; [lra |].
  intros i d Hm%move_dist. apply expect_at_most; [assumption |]. intros. apply IH.
Qed.
End Moves.
